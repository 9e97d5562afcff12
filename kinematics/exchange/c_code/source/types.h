#ifdef RIG_FLOAT
typedef float rig_real;
#define RIG_MATH(name) name##f
#define RIG_BY_PRECISION(in_double, in_float) ((rig_real)(in_float))
#else
typedef double rig_real;
#define RIG_MATH(name) name
#define RIG_BY_PRECISION(in_double, in_float) (in_double)
#endif

/* The most sub-steps that one move tries, which bounds its time. A small move takes one. */
#ifndef RIG_MOST_STEPS
#define RIG_MOST_STEPS 256
#endif

enum {
    RIG_OK = 0,
    RIG_NOT_FINITE,   /* a value given is NaN or infinite */
    RIG_DRIVE_LIMIT,  /* a drive would leave its range */
    RIG_JOINT_LIMIT,  /* a passive joint would leave its range */
    RIG_POSE_LIMIT,   /* a pose coordinate would leave its range */
    RIG_OUT_OF_REACH, /* the branch ends on the way, as when a leg is stretched out */
    RIG_SINGULAR,     /* the mode ends on the way, where the locked drives no longer hold the machine */
    RIG_TOO_FAR       /* the move needs more than RIG_MOST_STEPS sub-steps; split it */
};

typedef struct { rig_real x, y, z; } rig_vector;
typedef struct { rig_vector x, y, z; } rig_rotation; /* by columns */

/* A left inverse of a Jacobian: the inverse of the square matrix that some of its rows make. */
typedef struct {
    rig_real entries[RIG_COLUMNS][RIG_COLUMNS];
    int rows[RIG_COLUMNS];
    rig_real gain; /* its norm, which grows without bound towards a singularity; 0 at one */
} rig_left_inverse;

/* Read q and pose, and change nothing. A state may be copied, to try a move or to go back. */
typedef struct {
    rig_real q[RIG_DRIVES]; /* with the redundant drives recomputed */
    rig_real pose[RIG_POSE];
    rig_real x[RIG_NODES];
    rig_rotation balls[RIG_BALLS];
    rig_real branch[RIG_DRIVES]; /* of each leg that has a closed form: 1 or -1 */
    rig_left_inverse locked;     /* of the Jacobian with every drive given, here or close by */
    rig_real most_gain;          /* at which a move stops short of a singularity */
} rig_state;

static inline void rig_home(rig_state *s);
static inline int rig_inverse(rig_state *s, const rig_real *pose, rig_real *q);
static inline int rig_forward(rig_state *s, const rig_real *q, rig_real *pose);

/* ---- The rest is internal. ----
 *
 * The machine is a tree of joints, the nodes, and equations that close its loops. Frame 0 is the base's, and node i
 * moves frame i + 1. At home all frames coincide. Lengths are in the machine's size, from its middle.
 * The forward and the inverse problem differ in which nodes are given and which are unknown.
 */

#define RIG_R(x) ((rig_real)(x))
#define RIG_V(x, y, z) {RIG_R(x), RIG_R(y), RIG_R(z)}

/* With every drive given, the equations say whether the drives hold the machine. Unless some are redundant, that is
 * the forward problem. */
enum { RIG_FORWARD, RIG_INVERSE, RIG_LOCKED = RIG_REDUNDANT_DRIVES ? 2 : 0 };

enum { RIG_TURN, RIG_SLIDE, RIG_BALL, RIG_NUMBER /* which moves no frame */ };
typedef struct {
    int kind, parent, ball;
    int column[3]; /* in each problem's Jacobian, or -1 if it is given */
    rig_real unit; /* of its column: large for a turn on a short lever, to keep the Jacobian in balance */
    rig_vector axis, anchor;
} rig_node;

/* Direction u and point p are fixed in frame a, and direction v and point r in frame b. */
enum {
    RIG_DISTANCE,  /* |r - p| */
    RIG_PLANE,     /* u . (r - p) */
    RIG_ALIGNMENT, /* u . v */
    RIG_TWIST,     /* twice the part along u of the Gibbs vector from a to b */
    RIG_COPLANAR,  /* (u x v) . (r - p) */
    RIG_COSINE,    /* u . (r - p) / |r - p|, for limits only */
    RIG_VALUE      /* of the node that moves frame b */
};
typedef struct {
    int row, kind, a, b;
    rig_real weight, level; /* it adds weight * (value - level) to its row */
    rig_vector u, v, p, r;
} rig_term;

/* What is limited: the sum of some terms, that as an angle, or the angle whose cosine and sine two terms give. */
enum { RIG_SUM, RIG_ANGLE, RIG_BEARING };
typedef struct {
    int error, kind, first_term, terms;
    rig_real offset, least, most;
} rig_limit;

/* A drive or a pose coordinate is zero + scale * x[node]. */
enum { RIG_ORDINARY, RIG_HELD, RIG_REDUNDANT };
typedef struct {
    int node, role;
    rig_real zero, scale, size; /* sub-steps are measured against the size */
} rig_coordinate;

/* A rod from its foot to its head on the platform. Its drive stretches it, or slides or turns the foot. */
typedef struct {
    int node;
    rig_real length, arm; /* the arm is from the tool's point to the head */
    rig_vector foot, head;
} rig_leg;
