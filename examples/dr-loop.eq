-- No equality of this inert set can rewrite the other. Yet both can rewrite c3, and under the
-- naive relation they take turns for ever.

inert set: [G/R] c1 : a ~ [b]
           [D/N] c2 : b ~ [a]
work item: [D/R] c3 : a ~ Int

expect diverges under naive
expect terminates under solution1, solution2, solution3, no-derived-rewrite, wanted-rewrite
