"""Can EF1, weighted by unequal entitlements, be had together with the greatest welfare?"""

from fractions import Fraction

import cutfair

ENTITLEMENTS = [Fraction(1, 2), Fraction(1, 3), Fraction(1, 6)]


# It tells the agents apart, so it is not symmetric, and cutfair tries every order of the bundles.
@cutfair.notion
def weighted_ef1(allocation):
    """Each agent's value over her entitlement is at least any other's, less one vertex."""
    bundles = list(zip(allocation.bundles, ENTITLEMENTS, strict=True))
    poorest = min(allocation.value(bundle) / share for bundle, share in bundles)
    return all(
        allocation.value(bundle) / share <= poorest
        or any(allocation.value(bundle - {vertex}) / share <= poorest for vertex in bundle)
        for bundle, share in bundles
    )


if __name__ == "__main__":
    decision = cutfair.decide("K2,3", agents=3, goal="SO+weighted_ef1")
    print(f"K(2,3): {decision.verdict}, worth {decision.values} in the order of the entitlements")
    result = cutfair.run_search(vertices="4-6", agents=3, goals="SO+weighted_ef1")
    print("witnesses by size:", {cell.vertices: cell.witnesses for cell in result.cells})
