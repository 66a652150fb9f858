/* An honest player of cakes, moving knives included.
 *
 *   cc -O2 -o agent agent.c -lcjson
 *   fairwire pipe --name ann --valuation ann.json -- ./agent
 */
#define _POSIX_C_SOURCE 200809L
#include <cjson/cJSON.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define FIELD(name) cJSON_GetObjectItem(query, name)
#define NUMBER(name) FIELD(name)->valuedouble
#define IS(name) (strcmp(FIELD("type")->valuestring, name) == 0)
#define TIE 1e-13

static int segments;
static double *breaks, *totals; /* totals[i] is the weight to the left of breaks[i] */

static double up_to(double x) {
    int low = 0, high = segments;
    while (high - low > 1) *(breaks[(low + high) / 2] <= x ? &low : &high) = (low + high) / 2;
    double part = (x - breaks[low]) / (breaks[high] - breaks[low]);
    return (totals[low] + part * (totals[high] - totals[low])) / totals[segments];
}

static double between(double from, double to) { return to > from ? up_to(to) - up_to(from) : 0; }
static double start(cJSON *pair) { return pair->child->valuedouble; }
static double end(cJSON *pair) { return pair->child->next->valuedouble; }

static double worth(cJSON *piece) {
    double sum = 0;
    for (cJSON *part = piece->child; part; part = part->next) sum += between(start(part), end(part));
    return sum;
}

static double reach(double low, double high, double value) {
    for (double from = low, mid; mid = (low + high) / 2, low < mid && mid < high;)
        *(between(from, mid) >= value ? &high : &low) = mid;
    return high;
}

/* The point with `value` of the piece to its left. */
static double mark(cJSON *piece, double value) {
    cJSON *part = piece->child;
    for (; part->next && value > between(start(part), end(part)); part = part->next)
        value -= between(start(part), end(part));
    return value > 0 ? reach(start(part), end(part), value) : start(part);
}

/* The index of the best piece but `skip`, whose value goes to `top`. */
static int best(cJSON *pieces, int skip, double *top) {
    int found = 0, index = 0;
    *top = -1;
    for (cJSON *piece = pieces->child; piece; piece = piece->next, index++)
        if (index != skip && worth(piece) > *top) found = index, *top = worth(piece);
    return found;
}

static void answer(cJSON *query) {
    cJSON *piece = FIELD("piece"), *pieces = FIELD("pieces"), *each;
    double first, second, all = 0;
    int n = 0;
    if (IS("mark") || IS("stop")) {
        double point = mark(piece, NUMBER("share") * worth(piece));
        printf(IS("stop") && point > NUMBER("knife") ? "null" : "%.17g", point);
    } else if (IS("diminish")) {
        double due = NUMBER("share") * worth(FIELD("whole")), excess = worth(piece) - due;
        int left = strcmp(FIELD("keep")->valuestring, "left") == 0;
        printf(excess > TIE ? "%.17g" : "null", mark(piece, left ? due : excess));
    } else if (IS("choose")) {
        printf("%d", best(pieces, -1, &first));
    } else if (IS("trim")) {
        best(pieces, n = best(pieces, -1, &first), &second);
        if (first - second <= TIE) printf("null");
        else printf("{\"index\":%d,\"point\":%.17g}", n, mark(cJSON_GetArrayItem(pieces, n), second));
    } else { /* The other answers are lists. */
        printf("[");
        for (int i = 1; IS("cut") && i < NUMBER("parts"); i++)
            printf("%s%.17g", n++ ? "," : "", mark(piece, worth(piece) * i / NUMBER("parts")));
        if (IS("evaluate")) cJSON_ArrayForEach(each, pieces) printf("%s%.17g", n++ ? "," : "", worth(each));
        cJSON_ArrayForEach(each, FIELD("knives")) {
            double knife = each->valuedouble;
            printf("%s%.17g", n++ ? "," : "", reach(knife, 1, between(knife, 1) / 2));
        }
        cJSON_ArrayForEach(each, FIELD("cuts")) {
            double left = between(0, start(each));
            int calls = left >= between(start(each), end(each)) && left >= between(end(each), 1);
            printf("%s%s", n++ ? "," : "", calls ? "true" : "false");
        }
        if (IS("label")) {
            int bad = 0, index = 0;
            cJSON_ArrayForEach(each, pieces) all += worth(each);
            double fair = NUMBER("share") * all - TIE;
            cJSON_ArrayForEach(each, pieces) bad += worth(each) < fair;
            for (each = pieces->child; bad >= NUMBER("count") && n < NUMBER("count"); each = each->next, index++)
                if (worth(each) < fair) printf("%s%d", n++ ? "," : "", index);
        }
        printf("]");
    }
}

static void greet(cJSON *query) {
    query = FIELD("valuation");
    if (!query->child || !IS("piecewise-constant")) _Exit(2); /* "I cannot use this valuation" */
    segments = cJSON_GetArraySize(FIELD("weights"));
    breaks = calloc(segments + 1, sizeof(double)), totals = calloc(segments + 1, sizeof(double));
    cJSON *weight = FIELD("weights")->child, *edge = FIELD("breaks") ? FIELD("breaks")->child : NULL;
    if (edge && edge->valuedouble == 0) edge = edge->next;
    for (int i = 1; weight; i++, weight = weight->next, edge = edge ? edge->next : NULL) {
        breaks[i] = edge ? edge->valuedouble : (double)i / segments;
        totals[i] = totals[i - 1] + weight->valuedouble;
    }
    printf("[\"cake\",\"knives\"]");
}

int main(void) {
    char *line = NULL;
    for (size_t size; getline(&line, &size, stdin) > 0;) {
        cJSON *query = cJSON_Parse(line);
        printf("{\"value\":");
        (IS("hello") ? greet : answer)(query);
        printf("}\n");
        fflush(stdout);
        cJSON_Delete(query);
    }
}
