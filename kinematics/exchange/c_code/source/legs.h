/* ---- The inverse in closed form. The first four nodes are the platform's three slides and its ball. ---- */

/* Turns two axes about the third. */
static inline void rig_turn_axes(rig_vector *a, rig_vector *b, rig_real angle)
{
    const rig_real c = RIG_MATH(cos)(angle), n = RIG_MATH(sin)(angle);
    const rig_vector turned = rig_plus(rig_times(c, *a), rig_times(n, *b));
    *b = rig_minus(rig_times(c, *b), rig_times(n, *a));
    *a = turned;
}

/* Puts the platform at the pose, and returns how far it has moved the origin. */
static inline rig_vector rig_place_platform(rig_state *s)
{
    const rig_real *angles = s->x + RIG_NODES - 3;
    const rig_rotation *t = &rig_tool_axes;
    const rig_rotation back = {{t->x.x, t->y.x, t->z.x}, {t->x.y, t->y.y, t->z.y}, {t->x.z, t->y.z, t->z.z}};
    const rig_vector anchor = rig_nodes[3].anchor;
    rig_rotation axes = rig_work_axes;
    rig_vector tool = rig_tool_point;
    rig_turn_axes(&axes.y, &axes.z, angles[0]);
    rig_turn_axes(&axes.z, &axes.x, angles[1]);
    rig_turn_axes(&axes.x, &axes.y, angles[2]);
    s->balls[0] = rig_product(&axes, &back);
    for (int i = RIG_BODY_NODES; i < RIG_NODES - 3; i++) tool = rig_plus(tool, rig_times(s->x[i], rig_nodes[i].axis));
    const rig_vector shift = rig_minus(tool, rig_turned(&s->balls[0], rig_tool_point));
    const rig_vector slides = rig_minus(rig_plus(shift, rig_turned(&s->balls[0], anchor)), anchor);
    s->x[0] = slides.x;
    s->x[1] = slides.y;
    s->x[2] = slides.z;
    return shift;
}

/* Finds the drives for the pose. Returns whether every leg reaches, on its branch and without a leap. A head moves on a
 * curve, so it must also end far enough inside its reach not to have left it on the way. */
static inline int rig_solve_legs(const rig_state *from, rig_state *s)
{
    const rig_vector shift = rig_place_platform(s);
    const rig_real *x0 = from->x + RIG_BODY_NODES, *x1 = s->x + RIG_BODY_NODES;
    const rig_vector slid = rig_xyz(x1[0] - x0[0], x1[1] - x0[1], x1[2] - x0[2]);
    const rig_vector turned = rig_xyz(x1[3] - x0[3], x1[4] - x0[4], x1[5] - x0[5]);
    for (int i = 0; i < RIG_DRIVES; i++) {
        const rig_leg *leg = &rig_legs[i];
        const rig_node *node = &rig_nodes[leg->node];
        const rig_vector head = rig_plus(shift, rig_turned(&s->balls[0], leg->head)), span = rig_minus(head, leg->foot);
        rig_real *x = &s->x[leg->node];
        if (node->kind == RIG_NUMBER) {
            *x = rig_norm(span) - leg->length;
            continue;
        }
        const rig_real stretch = rig_dot(span, span) - leg->length * leg->length;
        /* The rod's length times the most by which the head's way and the edge of reach can bend towards each other. */
        const rig_real sag = rig_dot(slid, slid) / 2 + leg->arm * (leg->arm + leg->length) * rig_dot(turned, turned);
        if (node->kind == RIG_SLIDE) {
            const rig_real along = rig_dot(span, node->axis), room = along * along - stretch;
            if (!(room >= 2 * sag)) return 0;
            *x = along - s->branch[i] * RIG_MATH(sqrt)(room);
        } else { /* a cos x + b sin x = c */
            const rig_vector reach = rig_minus(head, node->anchor);
            const rig_vector ahead = rig_cross(node->axis, rig_minus(leg->foot, node->anchor));
            const rig_real a = rig_dot(reach, rig_cross(ahead, node->axis)), b = rig_dot(reach, ahead);
            const rig_real c = a + stretch / 2, room = a * a + b * b - c * c;
            if (!(room >= 2 * sag * RIG_MATH(sqrt)(a * a + b * b))) return 0;
            const rig_real root = s->branch[i] * RIG_MATH(sqrt)(room);
            const rig_real angle = rig_wrapped(RIG_MATH(atan2)(b * c - a * root, a * c + b * root), *x);
            if (RIG_MATH(fabs)(angle - *x) > 4 * RIG_LONGEST) return 0;
            *x = angle;
        }
    }
    return 1;
}

/* A leg's branch is whether its drive moves the foot towards the head or away from it. */
static inline void rig_read_branches(rig_state *s, const rig_frame *frames)
{
    for (int i = 0; i < RIG_DRIVES; i++) {
        const rig_leg *leg = &rig_legs[i];
        const rig_node *node = &rig_nodes[leg->node];
        if (node->kind == RIG_NUMBER) continue;
        const rig_vector foot = rig_point(&frames[leg->node + 1], leg->foot);
        const rig_vector crank = rig_minus(foot, node->anchor);
        const rig_vector way = node->kind == RIG_SLIDE ? node->axis : rig_cross(node->axis, crank);
        s->branch[i] = RIG_R(rig_dot(way, rig_minus(rig_point(&frames[RIG_OUTPUT], leg->head), foot)) < 0 ? -1 : 1);
    }
}
