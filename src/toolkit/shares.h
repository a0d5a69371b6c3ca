/* Deals a round's tasks to methods by their weights. The next task goes to the method that is owed
 * most, so the shares come right over several rounds even if a round has only two tasks. */
#ifndef SB_TOOLKIT_SHARES_H
#define SB_TOOLKIT_SHARES_H

enum { SB_ANY_TASK = -1 };

typedef struct SbShare {
    double weight;
    int most; /* tasks that it can use in this round */
    /* The number of its first task, if it keeps a state on that task's member. */
    int first_task;
    int tasks; /* that it got */
    double debt;
} SbShare;

typedef struct SbDealtTask {
    int method;
    int share; /* its place among the method's tasks */
} SbDealtTask;

/* Of the methods that can use a task. */
double sb_total_weight(const SbShare *methods, int method_count);

/* The first method takes the tasks that no other can. */
void sb_deal_tasks(SbShare *methods, int method_count, SbDealtTask *tasks, int task_count);

#endif
