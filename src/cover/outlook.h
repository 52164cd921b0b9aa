/*
  The choice of a link's shift and length, from a model of what it will gain. Pure.

  If the spectrum lies a gap g behind the edge, a step from a shift at depth d raises log|p| by log(((d + 2g)^2 + h^2) / (d^2 + h^2)) / 2
  at a distance h along the edge: that is the Green's function of the half plane. Each link's own gain tells the gaps, and they tell the next shift.
*/
#ifndef MOEBIUS_OUTLOOK_H
#define MOEBIUS_OUTLOOK_H

#include <stdbool.h>

#define OUTLOOK_POINTS 64
#define LINK_UPKEEP    2 /* steps: what a link costs beside its factorization */

/* Open points of the edge, in the order in which a walker meets them. */
typedef struct {
  int    count;
  double distance[OUTLOOK_POINTS]; /* from the first */
  double width[OUTLOOK_POINTS];    /* of the edge that each stands for */
  double need[OUTLOOK_POINTS];     /* of log|p| */
  double gap[OUTLOOK_POINTS];
} Outlook;

typedef struct {
  int    length;        /* the steps that a link should take at most */
  double factorization; /* its cost, in steps */
} LinkCost;

typedef struct {
  double distance, depth;
  int    steps;
} Choice;

/* The link that finishes all points up to its shift, and gains the most of what is needed for its cost. */
Choice OutlookChoose(const Outlook *outlook, LinkCost cost);

/* Whether the shift at that distance and depth, whose factors are at hand, is likely to do the chosen link's work for less. */
bool OutlookPrefersHeld(Choice chosen, double distance, double depth, LinkCost cost);

/* The gap that explains a gain of log|p| per step. */
double GapFromRate(double rate, double depth, double distance);

#endif
