"""On which graphs does EF1 cost the most welfare?"""

import cutfair


def price(graph, agents):
    """The greatest welfare of all, over the greatest of an EF1 allocation."""
    return next(cutfair.allocations(graph, agents, "EF1", best="welfare")).price_of_fairness


if __name__ == "__main__":
    for extreme in cutfair.maximise(price, vertices="4-6", agents=3):
        print(f"{extreme.vertices} vertices: {extreme.value}, on {extreme.graph6}")
