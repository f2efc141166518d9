"""y(t) = c + Σ A_j y(t−j) + Σ d_i D_i(t) + u(t): Hoggarth, Sorensen and Zicchino (2005)."""
