"""An order is a country with an optional coupon, and then lines such as `3 x pen`."""

from shop import catalogue


class Order:
    def __init__(self, country, coupon):
        self.country = country
        self.coupon = coupon
        self.lines = []


def parse_order(text):
    head, *rest = text.splitlines()
    country, _, coupon = head.partition(" ")
    order = Order(country, coupon)
    for line in rest:
        order.lines.append(parse_line(line))
    return order


def parse_line(line):
    quantity, _, product = line.partition(" x ")
    if not catalogue.exists(product):
        raise ValueError(f"no such product: {product}")
    return product, int(quantity)
