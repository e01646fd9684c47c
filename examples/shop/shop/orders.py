"""One run handles one order."""

import random
import sys

from shop import invoice, parsing, pricing
from shop.catalogue import PRODUCTS
from shop.stock import OutOfStockError, Warehouse


def handle(text):
    try:
        order = parsing.parse_order(text)
    except ValueError as error:
        return invoice.refusal(str(error))
    warehouse = Warehouse()
    try:
        for product, quantity in order.lines:
            warehouse.reserve(product, quantity)
    except OutOfStockError as error:
        return invoice.refusal(f"out of {error}")
    return invoice.render(order, pricing.total(order))


def random_order(rng, most_lines):
    lines = [rng.choice(["DE", "FR", "US"]) + rng.choice(["", "", " SAVE10"])]
    for _ in range(rng.randint(1, most_lines)):
        product = "unicorn" if rng.random() < 0.02 else rng.choice(list(PRODUCTS))
        lines.append(f"{rng.randint(1, 12)} x {product}")
    return "\n".join(lines)


def main():
    """`python -m shop [ORDERS]` handles so many random orders and prints the last invoice."""
    rng = random.Random(0)
    count = int(sys.argv[1]) if sys.argv[1:] else 1
    invoices = [handle(random_order(rng, 5)) for _ in range(count)]
    print(invoices[-1])
