/* The samples of the edge, and the walkers' strides. */
#include "cover/front.h"

#define LOWEST        1e-9   /* the first sample above the axis */
#define RATIO         1.03   /* of neighbouring samples */
#define FIRST_DEPTH   0.8317 /* a guess, and no round number: the first link tells the scale of the problem */
#define FIRST_LEAD    0.7    /* of that depth: the height of the first shift */
#define SPLIT_HEIGHT  10     /* times the height reached, or 1: where a second walker takes on the outer part */
#define BRIDGE        24     /* samples that are done, over which a stride may reach */
#define DONE          0.7    /* of the threshold: the bound at which a sample is done */
#define HOLE          0.03   /* of the distance from a resolved eigenvalue to the next: that much is left to a visit */
#define MOST_STALLS   5      /* on one spot */
#define MOST_GIVEN_UP 12     /* spots; after that the visits do the rest */
#define LONGEST_CHAIN 64

/* The gap where no link has seen it, as a share of the height: at first, and at most. */
#define FIRST_SLOPE 0.15
#define MOST_SLOPE  0.3

/* Gains of log|p|. A chain's first link pays a fee for the departure from normality, and a small gain is noise. */
#define FEE        1.0
#define NOISE      0.7
#define FAR_SIGNAL 3.0 /* what tells the gap at a sample that is more than two depths from the shift */

PetscErrorCode FrontCreate(const Region *region, int walkers, LinkCost cost, Front *front)
{
  const double top = 1.5 * (region->radius * (1 + region->slope) + fabs(region->edge));
  const int above = PetscMax(2, (int)ceil(log(top / LOWEST) / log(RATIO)) + 1), below = region->symmetric ? 0 : above;

  PetscFunctionBegin;
  *front = (Front){.region = *region, .count = below + 1 + above, .walkers = walkers, .cost = cost};
  PetscCall(PetscCalloc6(front->count, &front->height, front->count, &front->gap, front->count, &front->sight,
                         front->count, &front->done, front->count, &front->claimed, walkers, &front->walker));
  for (int i = 1; i <= above; i++) {
    front->height[below + i] = i == 1 ? LOWEST : front->height[below + i - 1] * RATIO;
    if (below) front->height[below - i] = -front->height[below + i];
  }
  for (int w = 0; w < walkers; w++) {
    PetscCall(PetscMalloc1(front->count, &front->walker[w].bound));
    FrontBeginChain(front, &front->walker[w], 0);
    front->walker[w].restart = true;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode FrontDestroy(Front *front)
{
  PetscFunctionBegin;
  for (int w = 0; front->walker && w < front->walkers; w++) PetscCall(PetscFree(front->walker[w].bound));
  PetscCall(PetscFree6(front->height, front->gap, front->sight, front->done, front->claimed, front->walker));
  PetscFunctionReturn(PETSC_SUCCESS);
}

void FrontBeginChain(Front *front, Walker *walker, double threshold)
{
  for (int i = 0; i < front->count; i++) walker->bound[i] = NO_EVIDENCE;
  walker->threshold = threshold;
  walker->links     = 0;
  walker->restart   = false;
}

static bool IsFree(const Front *front, int i)
{
  return i >= 0 && i < front->count && !front->done[i] && !front->claimed[i];
}

/* The last free sample from "first" on that lies no further than the given height, with no wide stretch of others between. */
static int RunEnd(const Front *front, int first, int direction, double height)
{
  int last = first;

  for (int i = first + direction; i >= 0 && i < front->count && abs(i - last) <= BRIDGE && !front->claimed[i];
       i += direction) {
    if (direction * (height - front->height[i]) < 0) break;
    if (!front->done[i]) last = i;
  }
  return last;
}

/* A guess at the work that a sample stands for: models have their modes at middling frequencies. */
static double Weight(const Front *front, int i)
{
  return fabs(front->height[i]) > 1e-2 && fabs(front->height[i]) < 1e3 ? 1 : 0.05;
}

double FrontShare(const Front *front)
{
  double done = 0, all = 0;

  for (int i = 0; i < front->count; i++) {
    all += Weight(front, i);
    done += front->done[i] ? Weight(front, i) : 0;
  }
  return done / all;
}

static bool IsSpoilt(const Walker *walker, int sample)
{
  return walker->bound[sample].slack > FRONT_AIM * walker->threshold / 2;
}

/* The gap at a sample, or where no link has seen it, that of the last one carried on in proportion to the height. */
static double GapAt(const Front *front, int i, double last_gap, double last_height)
{
  const double height = fabs(front->height[i]);

  if (front->sight[i] > 0) return front->gap[i];
  return last_height != 0 ? fmin(last_gap / fabs(last_height), MOST_SLOPE) * height + LOWEST
                          : FIRST_SLOPE * height + LOWEST;
}

/* The open samples of a stride, merged the more the further ahead they lie, each time into the worst of them. */
static void LookAhead(const Front *front, const Walker *walker, const Stride *s, Outlook *o)
{
  const double threshold = FRONT_AIM * (walker->threshold > 0 ? walker->threshold : 1e-5);
  double       gap = 0, height = 0;
  int          k = -1;

  for (int i = s->first; i != s->last + s->direction; i += s->direction) {
    const double distance = fabs(front->height[i] - front->height[s->first]);
    const double gain     = walker->restart || !(walker->bound[i].gain < 20) ? 20 : walker->bound[i].gain;

    if (front->done[i]) continue;
    gap    = GapAt(front, i, gap, height);
    height = front->height[i];
    if (k < 0 ||
        distance > o->distance[k] + fmax(0.25 * o->distance[k], 0.3 * fmin(o->gap[k], fmax(fabs(height), gap / 100)))) {
      if (k == OUTLOOK_POINTS - 1) break;
      o->distance[++k] = distance;
      o->width[k] = o->need[k] = 0;
      o->gap[k]                = gap;
    }
    o->width[k] += (RATIO - 1) * fabs(height) + LOWEST;
    o->need[k] = fmax(o->need[k], fmax(log(gain / threshold), 0.5));
    o->gap[k]  = sqrt(o->gap[k] * gap);
  }
  o->count = k + 1;
}

static void Place(Front *front, Walker *walker, int first, int direction)
{
  Stride        s      = {.active    = true,
                          .direction = direction,
                          .first     = first,
                          .last      = RunEnd(front, first, direction, direction * INFINITY)};
  Choice        choice = {FIRST_LEAD * FIRST_DEPTH, FIRST_DEPTH, front->cost.length};
  const Stride *held   = &walker->stride;
  Outlook       outlook;

  walker->restart |= IsSpoilt(walker, first) || walker->bound[first].gain > 300 || walker->links >= LONGEST_CHAIN;
  if (front->height[first] != 0 || front->sight[first] > 0) {
    LookAhead(front, walker, &s, &outlook);
    choice = OutlookChoose(&outlook, front->cost);
  }
  for (int stall = 1; stall < walker->stalls; stall++)
    choice = (Choice){choice.distance / 2, choice.depth / 2, choice.steps};
  s.height = front->height[first] + direction * choice.distance;
  s.depth  = choice.depth;
  s.steps  = choice.steps;
  if (walker->stalls < 2 &&
      OutlookPrefersHeld(choice, direction * (held->height - front->height[first]), held->depth, front->cost)) {
    s.height = held->height;
    s.depth  = held->depth;
  }
  s.goal = RunEnd(front, first, direction, s.height);
  /* Past the spectrum one link can do all the rest, if the chain's rounding lets it. */
  walker->restart |=
      IsSpoilt(walker, fmax(choice.distance, choice.depth) > 10 * fabs(front->height[first]) ? s.last : s.goal);
  for (int i = first, stop = RunEnd(front, first, direction, s.height + direction * s.depth); i != stop + direction;
       i += direction)
    front->claimed[i] = true;
  walker->stride = s;
}

/* A walker without work starts on the heaviest run of free samples: at an end that nobody works on, or in its middle. */
static void Reassign(Front *front, Walker *walker)
{
  int    low = 0, high = -1, middle;
  double heaviest = 0;

  walker->stride.active = false;
  walker->stalls        = 0;
  for (int i = 0; i < front->count; i++) {
    const int begin  = i;
    double    weight = 0;

    for (; IsFree(front, i); i++) weight += Weight(front, i);
    if (weight <= heaviest) continue;
    heaviest = weight;
    low      = begin;
    high     = i - 1;
  }
  if (high < low) return;
  middle = (low + high) / 2;
  if (high < front->count - 1 && !front->claimed[high + 1] && (front->height[high] > 0 || !low))
    Place(front, walker, high, -1);
  else if (low ? !front->claimed[low - 1] : front->region.symmetric) Place(front, walker, low, 1);
  else if (high == front->count - 1 && low)
    Place(front, walker, RunEnd(front, low, 1, SPLIT_HEIGHT * fmax(front->height[low], 1)), 1);
  else if (!low && high < front->count - 1)
    Place(front, walker, RunEnd(front, high, -1, SPLIT_HEIGHT * fmin(front->height[high], -1)), -1);
  else if (high - low > 4)
    Place(front, walker,
          RunEnd(front, middle, 1, front->height[low] >= 0 ? fmin(1e-2, front->height[high] / 2) : -INFINITY), 1);
}

/*
  What a walker on its way out leaves undone near the axis needs much smaller shifts. Their rounding errors are large
  and would spoil the chain for all else, so they come last.
*/
static bool IsForLater(const Front *front, const Walker *walker, int sample)
{
  const Stride *last = &walker->stride;

  return last->direction * last->height > 0 && fabs(front->height[last->first]) < 0.1 * fabs(last->height) &&
         !front->done[last->first] &&
         (walker->bound[last->first].gain > 0.2 || front->gap[last->first] < last->depth / 100) &&
         last->direction * (last->height / 2 - front->height[sample]) > 0;
}

bool FrontPlan(Front *front)
{
  bool any = false;

  for (int i = 0; i < front->count; i++) front->claimed[i] = false;
  for (int w = 0; w < front->walkers; w++) {
    Walker   *walker    = &front->walker[w];
    const int direction = walker->stride.direction;
    int       i         = walker->stride.first;

    while (walker->stride.active && i >= 0 && i < front->count && (front->done[i] || IsForLater(front, walker, i)))
      i += direction;
    if (walker->stride.active && IsFree(front, i)) Place(front, walker, i, direction);
    else walker->stride.active = false;
  }
  for (int w = 0; w < front->walkers; w++) {
    if (!front->walker[w].stride.active) Reassign(front, &front->walker[w]);
    any |= front->walker[w].stride.active;
  }
  return any && front->stalls < MOST_GIVEN_UP;
}

/* No polynomial can be large at an eigenvalue. Once one near the edge is resolved, the sweep passes it by. */
static void SkipHoles(Front *front, const Stride *s, Complex shift, int count, const Ritz ritz[])
{
  for (int k = 0; k < count; k++) {
    const double distance = cabs(ritz[k].lambda - shift);
    double       gap      = distance;
    Disc         hole;
    bool         lone;

    for (int l = 0; l < count; l++)
      if (cabs(ritz[l].lambda - ritz[k].lambda) > 1e-3 * distance)
        gap = fmin(gap, cabs(ritz[l].lambda - ritz[k].lambda));
    hole = (Disc){ritz[k].lambda, HOLE * gap, false};
    /* From afar a whole spectrum looks like one eigenvalue at 0. That must be sharp, and counts only where this link was aimed. */
    lone = gap >= cabs(hole.centre);
    if (!(ritz[k].error < hole.radius * (lone ? 1e-5 : 0.1)) ||
        fabs(RegionBoxAround(&front->region, Point(hole.centre)).x0) > 2 * hole.radius)
      continue;
    for (int i = 0; i < front->count; i++)
      if (!lone || (i - s->first) * (s->last - i) >= 0) front->done[i] |= DiscsTouch(hole, Point(FrontPoint(front, i)));
  }
}

/* A link fails on its very first sample from rounding, which more care may cure, or from a shift too far away. */
static void Diagnose(Front *front, Walker *walker)
{
  const Stride *s     = &walker->stride;
  const Bound   bound = walker->bound[s->first];
  const bool    rounding =
      walker->links == 1 && IsSpoilt(walker, s->first) && (bound.gain < 100 * bound.slack || bound.gain > 1e5);

  if (front->done[s->first]) walker->stalls = 0;
  else if (rounding && walker->care < CARE_REFINED) walker->care++;
  else if (++walker->stalls > MOST_STALLS) {
    for (int i = s->first; i != s->goal + s->direction; i += s->direction) front->done[i] = true;
    walker->stalls = 0;
    front->stalls++;
  }
}

void FrontRecord(Front *front, Walker *walker, const Link *link, int count, const Ritz ritz[])
{
  const Stride *s = &walker->stride;

  for (int i = 0; i < front->count; i++) {
    const double distance = front->height[i] - s->height,
                 sight    = link->steps * s->depth / (s->depth * s->depth + distance * distance);
    Bound  own, *bound = &walker->bound[i];
    double gain;

    if (front->done[i]) continue;
    own            = BoundExtend(NO_EVIDENCE, link, Point(FrontPoint(front, i)));
    *bound         = (Bound){bound->gain * own.gain, bound->slack + bound->gain * own.slack};
    front->done[i] = bound->gain + bound->slack <= DONE * walker->threshold;
    gain           = -log(own.gain) + (walker->links ? 0 : FEE);
    if (sight < front->sight[i] / 2 || !link->steps || !(fabs(distance) <= 2 * s->depth || gain > FAR_SIGNAL)) continue;
    front->sight[i] = sight;
    front->gap[i]   = GapFromRate(fmax(gain, NOISE) / link->steps, s->depth, distance);
  }
  walker->links++;
  SkipHoles(front, s, link->shift, count, ritz);
  Diagnose(front, walker);
}
