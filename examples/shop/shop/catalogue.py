"""Products, some of which are bundles of others."""

PRODUCTS = {
    "pen": 1.5,
    "ink": 4.0,
    "paper": 6.5,
    "lamp": 32.0,
    "writing-set": ("pen", "ink"),
    "desk-set": ("writing-set", "paper", "lamp"),
}


def exists(product):
    return product in PRODUCTS


def contents(product):
    entry = PRODUCTS[product]
    if not isinstance(entry, tuple):
        return [product]
    found = []
    for part in entry:
        found += contents(part)
    return found


def unit_price(product):
    price = 0.0
    for part in contents(product):
        price += PRODUCTS[part]
    return price
