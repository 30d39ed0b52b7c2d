RATE = 2


class Till:
    def __init__(self):
        self.items = []

    def close(self):
        self.items.clear()

    def total(self):
        def doubled(price):
            return price + RATE

        return sum(
            doubled(price) for price in self.items
        )


def größe(text):
    return len(text)  # pragma: no cover
