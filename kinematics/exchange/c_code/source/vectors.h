/* ---- Vectors ---- */

static const rig_rotation rig_identity = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};

static inline rig_vector rig_xyz(rig_real x, rig_real y, rig_real z)
{
    rig_vector v = {x, y, z};
    return v;
}

static inline rig_vector rig_plus(rig_vector a, rig_vector b) { return rig_xyz(a.x + b.x, a.y + b.y, a.z + b.z); }
static inline rig_vector rig_minus(rig_vector a, rig_vector b) { return rig_xyz(a.x - b.x, a.y - b.y, a.z - b.z); }
static inline rig_vector rig_times(rig_real k, rig_vector a) { return rig_xyz(k * a.x, k * a.y, k * a.z); }
static inline rig_real rig_dot(rig_vector a, rig_vector b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
static inline rig_real rig_norm(rig_vector a) { return RIG_MATH(sqrt)(rig_dot(a, a)); }

static inline rig_vector rig_cross(rig_vector a, rig_vector b)
{
    return rig_xyz(a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x);
}

static inline rig_vector rig_turned(const rig_rotation *r, rig_vector a)
{
    return rig_plus(rig_plus(rig_times(a.x, r->x), rig_times(a.y, r->y)), rig_times(a.z, r->z));
}

static inline rig_vector rig_turned_back(const rig_rotation *r, rig_vector a)
{
    return rig_xyz(rig_dot(r->x, a), rig_dot(r->y, a), rig_dot(r->z, a));
}

static inline rig_rotation rig_product(const rig_rotation *a, const rig_rotation *b)
{
    rig_rotation r = {rig_turned(a, b->x), rig_turned(a, b->y), rig_turned(a, b->z)};
    return r;
}

/* The rotation of a unit quaternion. */
static inline rig_rotation rig_rotation_of(rig_real w, rig_vector v)
{
    const rig_real diagonal = 2 * w * w - 1;
    const rig_vector t = rig_times(2, v);
    rig_rotation r = {{diagonal + t.x * v.x, t.x * v.y + w * t.z, t.x * v.z - w * t.y},
                      {t.y * v.x - w * t.z, diagonal + t.y * v.y, t.y * v.z + w * t.x},
                      {t.z * v.x + w * t.y, t.z * v.y - w * t.x, diagonal + t.z * v.z}};
    return r;
}

/* Turns a rotation further by a small vector, and removes its rounding drift. */
static inline void rig_nudge(rig_rotation *r, rig_vector turn)
{
    const rig_real w = 1 / RIG_MATH(sqrt)(1 + rig_dot(turn, turn) / 4);
    const rig_rotation step = rig_rotation_of(w, rig_times(w / 2, turn));
    const rig_vector x = rig_turned(&step, r->x), z = rig_cross(x, rig_turned(&step, r->y));
    r->x = rig_times(1 / rig_norm(x), x);
    r->z = rig_times(1 / rig_norm(z), z);
    r->y = rig_cross(r->z, r->x);
}

/* The same angle, within half a turn of another. */
static inline rig_real rig_wrapped(rig_real angle, rig_real centre)
{
    const rig_real turn = RIG_R(6.283185307179586);
    return angle + turn * RIG_MATH(floor)((centre - angle) / turn + RIG_R(0.5));
}

/* The greater of a bound and a value's magnitude. A NaN in either comes through. */
static inline rig_real rig_greatest(rig_real bound, rig_real value)
{
    const rig_real magnitude = RIG_MATH(fabs)(value);
    return magnitude <= bound || isnan(bound) ? bound : magnitude;
}
