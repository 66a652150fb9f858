"""An agent that cuts a little to the left, in the hope that choosers prefer the left piece."""

import fairwire


class Sly(fairwire.Strategy):
    def cut(self, query):
        start = query.piece[0][0]
        return [start + 0.9 * (point - start) for point in self.honest(query)]


if __name__ == "__main__":
    fairwire.serve(Sly)
