/* ---- The equations, the pose and the limits ---- */

typedef struct {
    rig_rotation rotation;
    rig_vector shift;
    rig_vector axis, centre; /* of the node that moves it */
} rig_frame;

typedef struct {
    rig_frame frames[RIG_NODES + 1];
    rig_real errors[RIG_ROWS];
    rig_real jacobian[RIG_ROWS][RIG_COLUMNS];
} rig_work;

/* The gradient of a term: a force through a point, and a couple, on its frame b. */
typedef struct { rig_vector force, point, couple; } rig_wrench;

static inline int rig_rows(int problem) { return problem == RIG_INVERSE ? RIG_INVERSE_ROWS : RIG_FORWARD_ROWS; }

static inline int rig_columns(int problem)
{
    if (problem == RIG_INVERSE) return RIG_INVERSE_COLUMNS;
    return RIG_FORWARD_COLUMNS - (problem == RIG_FORWARD ? 0 : RIG_REDUNDANT_DRIVES);
}

static inline rig_vector rig_point(const rig_frame *frame, rig_vector point)
{
    return rig_plus(frame->shift, rig_turned(&frame->rotation, point));
}

/* Finds the frames. Those of the pose's own nodes, which come last, are needed only by the inverse problem. */
static inline void rig_place(const rig_state *s, int problem, rig_frame *frames)
{
    const int nodes = problem == RIG_INVERSE ? RIG_NODES : RIG_BODY_NODES;
    frames[0].rotation = rig_identity;
    frames[0].shift = rig_xyz(0, 0, 0);
    for (int i = 0; i < nodes; i++) {
        const rig_node *node = &rig_nodes[i];
        const rig_frame *parent = &frames[node->parent];
        rig_frame *frame = &frames[i + 1];
        if (node->kind == RIG_NUMBER) continue;
        frame->axis = rig_turned(&parent->rotation, node->axis);
        if (node->kind == RIG_SLIDE) {
            frame->rotation = parent->rotation;
            frame->shift = rig_plus(parent->shift, rig_times(s->x[i], frame->axis));
            continue;
        }
        const rig_real half = s->x[i] / 2;
        const rig_rotation own = node->kind == RIG_BALL
                                     ? s->balls[node->ball]
                                     : rig_rotation_of(RIG_MATH(cos)(half), rig_times(RIG_MATH(sin)(half), node->axis));
        frame->rotation = node->parent ? rig_product(&parent->rotation, &own) : own;
        frame->centre = rig_point(parent, node->anchor);
        frame->shift = rig_minus(frame->centre, rig_turned(&frame->rotation, node->anchor));
    }
}

/* A term's value before its weight and level, and its gradient. Not for RIG_VALUE. */
static inline rig_real rig_measure(const rig_term *term, const rig_frame *frames, rig_wrench *gradient)
{
    const rig_frame *a = &frames[term->a], *b = &frames[term->b];
    const rig_vector point = rig_point(b, term->r);
    const rig_vector gap = rig_minus(point, term->a ? rig_point(a, term->p) : term->p);
    gradient->point = point;
    gradient->force = gradient->couple = rig_xyz(0, 0, 0);
    if (term->kind == RIG_DISTANCE) {
        const rig_real length = rig_norm(gap);
        if (length > 0) gradient->force = rig_times(1 / length, gap);
        return length;
    }
    const rig_vector u = rig_turned(&a->rotation, term->u);
    if (term->kind == RIG_COSINE) return rig_dot(u, gap) / rig_norm(gap);
    if (term->kind == RIG_PLANE) {
        gradient->force = u;
        return rig_dot(u, gap);
    }
    if (term->kind == RIG_TWIST) {
        const rig_rotation *p = &a->rotation, *r = &b->rotation;
        const rig_vector two = rig_plus(rig_cross(p->x, r->x), rig_cross(p->y, r->y));
        const rig_vector sines = rig_plus(two, rig_cross(p->z, r->z));
        const rig_real cosines = 1 + rig_dot(p->x, r->x) + rig_dot(p->y, r->y) + rig_dot(p->z, r->z);
        const rig_vector gibbs = rig_times(1 / cosines, sines);
        const rig_real part = rig_dot(gibbs, u);
        gradient->couple = rig_plus(rig_plus(u, rig_cross(gibbs, u)), rig_times(part, gibbs));
        return 2 * part;
    }
    const rig_vector v = rig_turned(&b->rotation, term->v);
    if (term->kind == RIG_ALIGNMENT) {
        gradient->couple = rig_cross(v, u);
        return rig_dot(u, v);
    }
    gradient->force = rig_cross(u, v);
    gradient->couple = rig_cross(v, rig_cross(gap, u));
    return rig_dot(gradient->force, gap);
}

/* Adds to a row of the Jacobian the work that a term's gradient does on each unknown node between its frames. */
static inline void rig_add_gradient(const rig_term *term, const rig_wrench *gradient, const rig_frame *frames,
                                    int problem, rig_real *row)
{
    int a = term->a, b = term->b;
    while (a != b) { /* a parent always comes before its child, so both climb to their common ancestor */
        const int moved = b > a ? b : a;
        const rig_node *node = &rig_nodes[moved - 1];
        const rig_real weight = node->unit * (b > a ? term->weight : -term->weight);
        const rig_frame *frame = &frames[moved];
        const int column = node->column[problem];
        if (b > a) b = node->parent;
        else a = node->parent;
        if (column < 0) continue;
        if (node->kind == RIG_SLIDE) {
            row[column] += weight * rig_dot(frame->axis, gradient->force);
            continue;
        }
        const rig_vector arm = rig_minus(gradient->point, frame->centre);
        const rig_vector moment = rig_times(weight, rig_plus(gradient->couple, rig_cross(arm, gradient->force)));
        if (node->kind == RIG_TURN) {
            row[column] += rig_dot(frame->axis, moment);
        } else {
            const rig_vector own = rig_turned_back(&frames[node->parent].rotation, moment);
            rig_real *three = row + column;
            three[0] += own.x;
            three[1] += own.y;
            three[2] += own.z;
        }
    }
}

/* Finds the frames, and a problem's errors and Jacobian. */
static inline void rig_linearise(const rig_state *s, int problem, rig_work *w)
{
    const int terms = problem == RIG_INVERSE ? RIG_INVERSE_TERMS : RIG_FORWARD_TERMS;
    rig_place(s, problem, w->frames);
    for (int i = 0; i < rig_rows(problem); i++) {
        w->errors[i] = 0;
        for (int j = 0; j < rig_columns(problem); j++) w->jacobian[i][j] = 0;
    }
    for (int i = 0; i < terms; i++) {
        const rig_term *term = &rig_terms[i];
        if (term->kind == RIG_VALUE) {
            const int column = rig_nodes[term->b - 1].column[problem];
            w->errors[term->row] += term->weight * s->x[term->b - 1];
            if (column >= 0) w->jacobian[term->row][column] += term->weight;
        } else {
            rig_wrench gradient;
            w->errors[term->row] += term->weight * (rig_measure(term, w->frames, &gradient) - term->level);
            rig_add_gradient(term, &gradient, w->frames, problem, w->jacobian[term->row]);
        }
    }
}

#if RIG_ANGLES
/* The last three nodes are the Euler angles of Rx * Ry * Rz, in axes that are ordered to make it so. */
static inline void rig_read_angles(rig_state *s, const rig_rotation *output)
{
    const rig_real gimbal_lock = RIG_BY_PRECISION(1e-9, 1e-5); /* nearer to it, rounding decides the first angle */
    const rig_rotation tool = rig_product(output, &rig_tool_axes);
    const rig_vector x = rig_turned_back(&rig_work_axes, tool.x), y = rig_turned_back(&rig_work_axes, tool.y);
    const rig_vector z = rig_turned_back(&rig_work_axes, tool.z);
    rig_real *angles = s->x + RIG_NODES - 3;
    if (!RIG_FIRST_ANGLE_FIXED && RIG_LAST_ANGLE_FIXED) {
        const rig_real cosine = RIG_MATH(cos)(angles[2]), sine = RIG_MATH(sin)(angles[2]);
        const rig_vector second = rig_plus(rig_times(sine, x), rig_times(cosine, y));
        angles[0] = rig_wrapped(RIG_MATH(atan2)(second.z, second.y), angles[0]);
    } else if (!RIG_FIRST_ANGLE_FIXED && z.y * z.y + z.z * z.z > gimbal_lock * gimbal_lock) {
        const rig_real side = RIG_R(RIG_MATH(cos)(angles[1]) < 0 ? -1 : 1); /* the middle angle keeps its side */
        angles[0] = rig_wrapped(RIG_MATH(atan2)(-side * z.y, side * z.z), angles[0]);
    }
    const rig_real c = RIG_MATH(cos)(angles[0]), n = RIG_MATH(sin)(angles[0]);
    angles[1] = rig_wrapped(RIG_MATH(atan2)(z.x, c * z.z - n * z.y), angles[1]);
    if (!RIG_LAST_ANGLE_FIXED)
        angles[2] = rig_wrapped(RIG_MATH(atan2)(c * x.y + n * x.z, c * y.y + n * y.z), angles[2]);
}
#endif

/* Sets the pose's own nodes to where the output is. */
static inline void rig_read_pose(rig_state *s, const rig_frame *frames)
{
    const rig_vector travel = rig_minus(rig_point(&frames[RIG_OUTPUT], rig_tool_point), rig_tool_point);
    for (int i = RIG_BODY_NODES; i < RIG_NODES - RIG_ANGLES; i++) s->x[i] = rig_dot(rig_nodes[i].axis, travel);
#if RIG_ANGLES
    rig_read_angles(s, &frames[RIG_OUTPUT].rotation);
#endif
}

/* How far a quantity is beyond its range: negative within it. */
static inline rig_real rig_excess(const rig_limit *limit, const rig_state *s, const rig_frame *frames)
{
    const rig_term *terms = &rig_terms[limit->first_term];
    rig_real value = limit->offset;
    rig_wrench unused;
    if (limit->kind == RIG_BEARING) {
        const rig_real cosine = rig_measure(terms, frames, &unused), sine = rig_measure(terms + 1, frames, &unused);
        value += RIG_MATH(atan2)(sine, cosine);
    } else {
        for (const rig_term *term = terms; term < terms + limit->terms; term++)
            value += term->weight * (term->kind == RIG_VALUE ? s->x[term->b - 1] : rig_measure(term, frames, &unused));
    }
    if (limit->kind != RIG_SUM) value = rig_wrapped(value, 0);
    return value - limit->most > limit->least - value ? value - limit->most : limit->least - value;
}

/* What is beyond a limit at the start, as a home may be, can stay there or come back, but go no further. */
static inline int rig_check_limits(const rig_state *start, const rig_state *s, rig_frame *frames)
{
    const rig_real rounding = RIG_BY_PRECISION(1e-9, 2e-6);
    for (int i = 0; i < RIG_LIMITS; i++) {
        const rig_limit *limit = &rig_limits[i];
        const rig_real excess = rig_excess(limit, s, frames);
        if (excess <= rounding) continue;
        rig_place(start, RIG_FORWARD, frames);
        const rig_real before = rig_excess(limit, start, frames);
        if (!(before > rounding && excess <= before)) return limit->error;
        rig_place(s, RIG_FORWARD, frames);
    }
    return RIG_OK;
}
