"""Can EF1 always be had with bundles whose sizes differ by at most one?"""

import cutfair


@cutfair.notion(symmetric=True)
def balanced(allocation):
    sizes = [len(bundle) for bundle in allocation.bundles]
    return max(sizes) - min(sizes) <= 1


if __name__ == "__main__":
    goals = ["EF1+balanced", "EF1+wTS+balanced"]
    result = cutfair.run_search(vertices="4-7", agents=3, goals=goals)
    for goal in goals:
        print(goal, [cell.witnesses for cell in result.cells if cell.goal == goal])
    for first in result.first_witnesses:
        print(f"{first.goal} fails first on {first.name or first.graph6}")
