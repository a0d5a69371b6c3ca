/* How little work can complete a share y of the orders' weight, on the pooled machine. The area
 * under that curve bounds the objective. Dividing shared jobs among their orders gives only its
 * convex hull, since every order can then be partly done. Parabolas reach above that.
 *
 * Let x say which orders are complete. For each job take a quadratic in x that is at most 0 if none
 * of its orders is, and else at most 1; Q sums them by the jobs' shares of the work. Add any
 * multiples of x (x - 1), and c (y - y0)^2. If the sum is convex, a Cholesky factorisation finds
 * its minimum g (Shor 1987; Poljak, Rendl and Wolkowicz 1995), and the work is at least g - c (y -
 * y0)^2. */
#ifndef SB_VERIFY_ORDERS_PARABOLAS_H
#define SB_VERIFY_ORDERS_PARABOLAS_H

#include "verify/orders/bounds.h"
#include "verify/orders/in_process.h"

enum { SB_MOST_PARABOLA_ORDERS = 4096, SB_MOST_PARABOLAS = 32, SB_CURVE_POINTS = 1 << 14 };

/* A job's quadratic is in those of its orders that have the largest shares of it. */
enum { SB_MOST_QUADRATIC_ORDERS = 6 };

typedef struct SbJobQuadratic {
    double work; /* its share of all */
    int32_t count;
    int32_t orders[SB_MOST_QUADRATIC_ORDERS];
} SbJobQuadratic;

/* A parabola's values are c, y0, the factor of each order's square, and then for each job the lower
 * triangle of its quadratic by rows: minus the factors of the products, and last the order's own.
 */
enum { SB_CURVATURE, SB_APEX, SB_PARABOLA_HEAD };

typedef struct SbWorkCurve {
    SbWork *work;
    const SbOrdersModel *model;
    SbJobQuadratic *jobs; /* by job */
    double *weight;       /* by order: its share of all */
    size_t parabola_size;
    double area;      /* all the weight times all the work */
    double corners;   /* what the orders' steps add to the curve between them */
    double *least;    /* the share of the work, at each point */
    SbJobSizes sizes; /* none if jobs may be preempted, or there is one machine */
} SbWorkCurve;

/* The convex curve, from the values of `orders-pooled`. Look at sb_failed afterwards. */
SbWorkCurve sb_work_curve(SbWork *work, const SbOrdersModel *model, const double *pooled);
void sb_work_curve_free(const SbWorkCurve *curve);

/* False if the sum is not convex, or the run has failed. Takes a third of the orders' cube in
 * operations. */
bool sb_add_parabola(SbWorkCurve *curve, const double *values);

double sb_work_curve_bound(const SbWorkCurve *curve);

#endif
