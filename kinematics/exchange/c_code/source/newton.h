/* ---- One sub-step: Newton's method, and the test that it has stayed in its mode ---- */

#define RIG_LONGEST RIG_R(0.2)                   /* sub-step, in radians or sizes */
#define RIG_MOST_GAIN RIG_BY_PRECISION(1e9, 1e5) /* beyond which a Jacobian is singular but for rounding */

/* Gauss-Jordan elimination with row pivoting, which spoils the Jacobian. An over-constrained machine has more rows
 * than columns, and the pivots choose among them. Returns whether the Jacobian is regular. */
static inline int rig_invert(rig_work *w, int problem, rig_left_inverse *inverse)
{
    const int m = rig_rows(problem), n = rig_columns(problem);
    int left[RIG_ROWS]; /* after k pivots, the rows from k on are still to be chosen from */
    rig_real gain = 0;
    inverse->gain = 0;
    for (int i = 0; i < m; i++) left[i] = i;
    for (int k = 0; k < n; k++) {
        rig_real pivot_row[RIG_COLUMNS], largest = 0;
        int best = k;
        for (int i = k; i < m; i++) {
            const rig_real size = RIG_MATH(fabs)(w->jacobian[left[i]][k]);
            best = size > largest ? i : best;
            largest = size > largest ? size : largest;
        }
        if (!(largest * RIG_MOST_GAIN > 1)) return 0;
        const int pivot = left[best];
        const rig_real reciprocal = 1 / w->jacobian[pivot][k];
        left[best] = left[k];
        left[k] = pivot;
        for (int j = 0; j < n; j++) pivot_row[j] = reciprocal * w->jacobian[pivot][j];
        for (int i = 0; i < m; i++) {
            rig_real *row = w->jacobian[i];
            const rig_real factor = row[k];
            for (int j = 0; j < n; j++) row[j] -= factor * pivot_row[j];
            row[k] = -factor * reciprocal;
        }
        for (int j = 0; j < n; j++) w->jacobian[pivot][j] = pivot_row[j];
        w->jacobian[pivot][k] = reciprocal;
    }
    for (int i = 0; i < n; i++) {
        inverse->rows[i] = left[i];
        for (int j = 0; j < n; j++) {
            inverse->entries[i][j] = w->jacobian[left[i]][j];
            gain += inverse->entries[i][j] * inverse->entries[i][j];
        }
    }
    gain = n ? RIG_MATH(sqrt)(gain) : 1;
    if (gain < RIG_MOST_GAIN) inverse->gain = gain;
    return gain < RIG_MOST_GAIN;
}

/* How a Jacobian J differs from an earlier one, whose left inverse is L. While the spectral radius of E = L J - I is
 * below 1, no singularity lies between the two. The norms of E's powers bound that radius ever more closely. */
enum { RIG_SLIGHT, RIG_TRUSTED, RIG_UNTRUSTED };
static inline int rig_change(const rig_left_inverse *earlier, const rig_work *w, int problem)
{
    const int n = rig_columns(problem);
    const rig_real slight = RIG_R(0.2), wild = 8; /* norms of E: the second is refused whatever its eigenvalues */
    rig_real radius = RIG_R(0.6), squares = 0, powers[2][RIG_COLUMNS][RIG_COLUMNS];
    for (int i = 0; i < n; i++) {
        rig_real *row = powers[0][i];
        for (int j = 0; j < n; j++) row[j] = RIG_R(i == j ? -1 : 0);
        for (int k = 0; k < n; k++)
            for (int j = 0; j < n; j++) row[j] += earlier->entries[i][k] * w->jacobian[earlier->rows[k]][j];
        for (int j = 0; j < n; j++) squares += row[j] * row[j];
    }
    if (squares < slight * slight) return RIG_SLIGHT;
    if (!(squares < wild * wild)) return RIG_UNTRUSTED;
    for (int round = 0; round < 3 && squares >= radius * radius; round++) {
        const int old = round % 2;
        radius *= radius;
        squares = 0;
        for (int i = 0; i < n; i++) {
            for (int j = 0; j < n; j++) {
                rig_real entry = 0;
                for (int k = 0; k < n; k++) entry += powers[old][i][k] * powers[old][k][j];
                powers[1 - old][i][j] = entry;
                squares += entry * entry;
            }
        }
    }
    return squares < radius * radius ? RIG_TRUSTED : RIG_UNTRUSTED;
}

/* Moves the unknowns by one Newton step, and returns its size. */
static inline rig_real rig_correct(rig_state *s, int problem, const rig_left_inverse *inverse, const rig_work *w)
{
    rig_real step[RIG_COLUMNS + 2] = {0}, size = 0;
    for (int i = 0; i < rig_columns(problem); i++)
        for (int k = 0; k < rig_columns(problem); k++) step[i] -= inverse->entries[i][k] * w->errors[inverse->rows[k]];
    for (int i = 0; i < RIG_NODES; i++) {
        const rig_node *node = &rig_nodes[i];
        const int column = node->column[problem];
        if (column < 0) continue;
        if (node->kind == RIG_BALL) {
            const rig_vector turn = rig_times(node->unit, rig_xyz(step[column], step[column + 1], step[column + 2]));
            rig_nudge(&s->balls[node->ball], turn);
            size = rig_greatest(size, rig_norm(turn));
        } else {
            s->x[i] += node->unit * step[column];
            size = rig_greatest(size, node->unit * step[column]);
        }
    }
    return size;
}

/* Moves the unknowns along the tangent, and returns how far. The errors at the sub-step's end would not do for this:
 * they can be small on the far side of a stretch in which the machine cannot be assembled. */
static inline rig_real rig_predict(const rig_state *from, rig_state *s, int problem, const rig_left_inverse *before,
                                   rig_work *w)
{
    const rig_real parts = 8; /* of the sub-step, of which the first gives the slope */
    rig_real ahead[RIG_NODES];
    for (int i = 0; i < RIG_NODES; i++) {
        ahead[i] = s->x[i];
        s->x[i] = from->x[i] + (ahead[i] - from->x[i]) / parts;
    }
    rig_linearise(s, problem, w);
    for (int i = 0; i < RIG_NODES; i++) s->x[i] = ahead[i];
    for (int i = 0; i < rig_rows(problem); i++) w->errors[i] *= parts;
    return rig_correct(s, problem, before, w);
}

/* Closes the equations again after the given nodes have moved. Returns whether that worked, in the same mode. */
static inline int rig_solve(const rig_state *from, rig_state *s, int problem, const rig_left_inverse *before,
                            rig_left_inverse *after, rig_work *w)
{
    const rig_real fine = RIG_BY_PRECISION(1e-8, 5e-5);    /* a step that leaves an error of about its square */
    const rig_real noise = RIG_BY_PRECISION(1e-15, 5e-7);  /* of an equation whose values are of order one */
    const rig_real closed = RIG_BY_PRECISION(1e-6, 1e-3);  /* the error before that step, in the rows not chosen too */
    const int most_iterations = 8;
    rig_real last = RIG_LONGEST, largest_value = 1;
    for (int i = 0; i < RIG_NODES; i++) largest_value = rig_greatest(largest_value, s->x[i]);
    if (!(rig_predict(from, s, problem, before, w) < 2 * RIG_LONGEST)) return 0;
    for (int iteration = 0; iteration < most_iterations; iteration++) {
        rig_real error = 0;
        rig_linearise(s, problem, w);
        for (int i = 0; i < rig_rows(problem); i++) error = rig_greatest(error, w->errors[i]);
        const int is_noise = error < noise * largest_value, is_closed = error < closed || is_noise;
        if ((iteration == 0 || is_closed) && rig_change(before, w, problem) == RIG_UNTRUSTED) return 0;
        if (!rig_invert(w, problem, after)) return 0;
        const rig_real size = rig_correct(s, problem, after, w);
        if (size < fine || is_noise) return is_closed;
        if (!(size < last)) return 0;
        last = size;
    }
    return 0;
}

/* The same, for a problem whose left inverse the state does not keep. */
static inline int rig_solve_afresh(const rig_state *from, rig_state *to, int problem, rig_work *w)
{
    rig_left_inverse before, after;
    rig_linearise(from, problem, w);
    return rig_invert(w, problem, &before) && rig_solve(from, to, problem, &before, &after, w);
}

/* After a sub-step: whether the drives still hold the machine, in the same mode. It finds the frames too.
 * A machine that starts at a singularity may leave it. */
static inline int rig_keeps_mode(rig_state *s, rig_work *w)
{
    rig_linearise(s, RIG_LOCKED, w);
    if (!(s->locked.gain > 0)) {
        rig_invert(w, RIG_LOCKED, &s->locked);
        return 1;
    }
    const int change = rig_change(&s->locked, w, RIG_LOCKED);
    return change == RIG_SLIGHT || (change == RIG_TRUSTED && rig_invert(w, RIG_LOCKED, &s->locked));
}
