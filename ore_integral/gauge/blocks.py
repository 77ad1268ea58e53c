"""The block triangular form of a matrix, from the strongly connected components of its pattern.

It takes a sparse matrix, and gives its diagonal blocks in an order in which each depends only on earlier ones.

EXAMPLES::

    sage: from ore_integral.gauge.blocks import diagonal_blocks
    sage: diagonal_blocks([{0: 1, 2: 1}, {2: 1}, {1: 1}])
    [[1, 2], [0]]
"""

from collections.abc import Collection, Sequence

from .sparse import SparseMatrix


def reachable(pattern: Sequence[Collection[int]]) -> list[set[int]]:
    """For each row, itself and the rows on which it depends, directly or not (Warshall's algorithm, on bits)."""
    masks = [sum(1 << j for j in {i, *row}) for i, row in enumerate(pattern)]
    for k in range(len(masks)):
        through, bit = masks[k], 1 << k
        masks = [mask | through if mask & bit else mask for mask in masks]
    return [{j for j, digit in enumerate(bin(mask)[:1:-1]) if digit == "1"} for mask in masks]


def diagonal_blocks(pattern: Sequence[Collection[int]]) -> list[list[int]]:
    """The rows of each block. A block that depends on another reaches more rows, so it comes later."""
    blocks: dict[frozenset[int], list[int]] = {}
    for i, rows in enumerate(reachable(pattern)):
        blocks.setdefault(frozenset(rows), []).append(i)
    return [blocks[rows] for rows in sorted(blocks, key=len)]


def connected_parts(pattern: Sequence[Collection[int]]) -> list[list[int]]:
    """The sets of rows that have nothing to do with each other."""
    both_ways = [set(row) for row in pattern]
    for i, row in enumerate(pattern):
        for j in row:
            both_ways[j].add(i)
    return diagonal_blocks(both_ways)


def joint_pattern(matrices: Sequence[Sequence[Collection[int]]]) -> list[set[int]]:
    """For each row, the columns in which one of the matrices has an entry."""
    return [set().union(*rows) for rows in zip(*matrices, strict=True)]


def submatrix(M: SparseMatrix, rows: Sequence[int]) -> SparseMatrix:
    """These rows and the same columns, numbered from 0."""
    return [{k: M[i][j] for k, j in enumerate(rows) if j in M[i]} for i in rows]


def block_name(block: Sequence[int]) -> str:
    """The block, for a message."""
    return f"the block of {'rows' if len(block) > 1 else 'row'} {', '.join(str(i + 1) for i in block)}"
