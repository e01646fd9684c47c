"""What the customer gets."""


def render(order, total):
    rows = []
    for product, quantity in order.lines:
        rows.append(row(product, quantity))
    rows.append(f"Total {total:>14.2f}")
    return "\n".join(rows)


def row(product, quantity):
    return f"{quantity:>3} {product.replace('-', ' ').capitalize()}"


def refusal(reason):
    return f"Sorry: {reason}."
