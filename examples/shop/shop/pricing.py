"""Prices with discounts and tax."""

from shop.catalogue import unit_price

TAX = {"DE": 0.19, "FR": 0.2}


def total(order):
    net = 0.0
    for product, quantity in order.lines:
        net += line_price(product, quantity)
    if order.coupon:
        net -= coupon_value(order.coupon, net)
    return round(net * (1 + TAX.get(order.country, 0)), 2)


def line_price(product, quantity):
    price = unit_price(product) * quantity
    if quantity >= 10:
        price *= 0.95
    return price


def coupon_value(coupon, net):
    percent = int(coupon.removeprefix("SAVE"))
    return min(net * percent / 100, 50.0)
