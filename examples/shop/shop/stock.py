"""Stock for one order."""

from shop.catalogue import contents


class OutOfStockError(Exception):
    pass


class Warehouse:
    def __init__(self):
        self.taken = {}

    def reserve(self, product, quantity):
        for part in contents(product):
            self.take(part, quantity)

    def take(self, part, quantity):
        self.taken[part] = self.taken.get(part, 0) + quantity
        if self.taken[part] > 40:
            raise OutOfStockError(part)
