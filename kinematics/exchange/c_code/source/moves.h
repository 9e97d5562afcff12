/* ---- The moves ---- */

/* Brings the rest of a state up to date with its bodies' nodes. */
static inline void rig_read_bodies(rig_state *s, rig_work *w)
{
    rig_place(s, RIG_FORWARD, w->frames);
    rig_read_pose(s, w->frames);
#if RIG_CLOSED_FORM
    rig_read_branches(s, w->frames);
#endif
}

/* One sub-step, to a state whose given nodes have moved. It leaves the frames in w. */
static inline int rig_step(const rig_state *from, rig_state *to, int problem, rig_work *w)
{
    if (problem == RIG_FORWARD) {
#if RIG_REDUNDANT_DRIVES
        if (!rig_solve_afresh(from, to, RIG_FORWARD, w) || !rig_keeps_mode(to, w)) return RIG_SINGULAR;
#else
        if (!(from->locked.gain > 0)) return RIG_SINGULAR;
        if (!rig_solve(from, to, RIG_FORWARD, &from->locked, &to->locked, w)) return RIG_SINGULAR;
#endif
        rig_read_bodies(to, w);
        return RIG_OK;
    }
#if RIG_CLOSED_FORM
    if (!rig_solve_legs(from, to)) return RIG_OUT_OF_REACH;
#else
    if (!rig_solve_afresh(from, to, RIG_INVERSE, w)) return RIG_OUT_OF_REACH;
#endif
    return rig_keeps_mode(to, w) ? RIG_OK : RIG_SINGULAR;
}

static inline rig_real rig_value(const rig_coordinate *coordinate, const rig_state *s)
{
    return coordinate->zero + coordinate->scale * s->x[coordinate->node];
}

/* A straight move of the drives or of the pose. A sub-step that fails is tried again at half the length. */
static inline int rig_move(rig_state *s, int problem, const rig_coordinate *given, int count, const rig_real *target)
{
    const rig_real shortest = RIG_BY_PRECISION(1e-13, 1e-7); /* sub-step, in radians or sizes */
    const rig_real creeping = RIG_R(1e-4);                   /* only an obstacle makes sub-steps this short */
    const rig_real *now = problem == RIG_FORWARD ? s->q : s->pose;
    const rig_state *here = s;
    rig_state there, reached;
    rig_work w;
    rig_real length = 0, done = 0, stride = RIG_LONGEST;
    int obstacle = RIG_TOO_FAR;
    for (int i = 0; i < count; i++) {
        if (!isfinite(target[i])) return RIG_NOT_FINITE;
        if (given[i].role != RIG_REDUNDANT) length = rig_greatest(length, (target[i] - now[i]) / given[i].size);
    }
    if (!(length > 0)) return RIG_OK;
    for (int attempt = 0; attempt < RIG_MOST_STEPS; attempt++) {
        const int arrives = stride >= length - done;
        const rig_real share = (done + stride) / length;
        there = *here;
        for (int i = 0; i < count; i++) {
            const rig_real value = arrives ? target[i] : now[i] + share * (target[i] - now[i]);
            if (given[i].role != RIG_REDUNDANT) there.x[given[i].node] = (value - given[i].zero) / given[i].scale;
        }
        const int failure = rig_step(here, &there, problem, &w);
        if (failure) {
            obstacle = failure;
            stride = (arrives ? length - done : stride) / 2;
            if (stride < shortest) break;
            continue;
        }
        const int breach = rig_check_limits(s, &there, w.frames);
        if (breach) return breach;
        if (there.locked.gain > there.most_gain && here->locked.gain > 0 && there.locked.gain > here->locked.gain)
            return RIG_SINGULAR;
        if (arrives) {
            for (int i = 0; i < RIG_DRIVES; i++) {
                const int role = rig_drives[i].role;
                if (problem == RIG_FORWARD && role != RIG_REDUNDANT) there.q[i] = target[i];
                else if (role != RIG_HELD) there.q[i] = rig_value(&rig_drives[i], &there);
            }
            for (int i = 0; i < RIG_POSE; i++)
                there.pose[i] = problem == RIG_INVERSE ? target[i] : rig_value(&rig_pose_coordinates[i], &there);
            *s = there;
            return RIG_OK;
        }
        reached = there;
        here = &reached;
        done += stride;
        stride = stride * RIG_R(1.5) < RIG_LONGEST ? stride * RIG_R(1.5) : RIG_LONGEST;
    }
    return stride < creeping ? obstacle : RIG_TOO_FAR;
}

static inline void rig_home(rig_state *s)
{
    const rig_real clearance = 1000; /* a move stops where the drives hold the machine this many times less well */
    rig_work w;
    for (int i = 0; i < RIG_DRIVES; i++) {
        s->q[i] = rig_home_q[i];
        s->branch[i] = 1;
    }
    for (int i = 0; i < RIG_POSE; i++) s->pose[i] = rig_home_pose[i];
    for (int i = 0; i < RIG_NODES; i++) s->x[i] = 0;
    for (int i = 0; i < RIG_BALLS; i++) s->balls[i] = rig_identity;
#if RIG_ANGLES
    for (int i = 0; i < 3; i++) s->x[RIG_NODES - 3 + i] = rig_home_angles[i];
#endif
    for (int i = 0; i < RIG_COLUMNS; i++) {
        s->locked.rows[i] = 0;
        for (int j = 0; j < RIG_COLUMNS; j++) s->locked.entries[i][j] = 0;
    }
    rig_read_bodies(s, &w);
    rig_linearise(s, RIG_LOCKED, &w);
    s->most_gain = rig_invert(&w, RIG_LOCKED, &s->locked) ? clearance * s->locked.gain : RIG_MOST_GAIN;
}

static inline int rig_inverse(rig_state *s, const rig_real *pose, rig_real *q)
{
    const int error = rig_move(s, RIG_INVERSE, rig_pose_coordinates, RIG_POSE, pose);
    if (!error && q)
        for (int i = 0; i < RIG_DRIVES; i++) q[i] = s->q[i];
    return error;
}

static inline int rig_forward(rig_state *s, const rig_real *q, rig_real *pose)
{
    const int error = rig_move(s, RIG_FORWARD, rig_drives, RIG_DRIVES, q);
    if (!error && pose)
        for (int i = 0; i < RIG_POSE; i++) pose[i] = s->pose[i];
    return error;
}
