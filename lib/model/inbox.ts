// The words and the figures of requests and reviews.

import { quoted } from "@/lib/base/words";
import type { Filter } from "./list-filters";

export const REQUEST_KINDS = ["join", "renew", "leave"] as const;
export type RequestKind = (typeof REQUEST_KINDS)[number];

/** Goes between "asks" and the group's name. */
export const ASKS_TO: Record<RequestKind, string> = { join: "to join", renew: "to stay longer in", leave: "to leave" };

/** `closed` is one that could no longer be granted, and so was not turned down. */
export const REQUEST_STATUSES = ["pending", "approved", "declined", "withdrawn", "lapsed", "closed"] as const;
export type RequestStatus = (typeof REQUEST_STATUSES)[number];

export const REQUEST_DAYS = 30;
/** How long a join link works, unless its maker says otherwise. */
export const LINK_DAYS = 30;
export const LONGEST_REASON = 500;
/** For a renewal, in a group that has no default length. */
export const RENEWAL_MONTHS = 12;

/** Why a request can no longer be granted, in words for both the asker and whoever decides. */
export const OBSTACLES = {
  groupDeleted: "The group has been deleted.",
  groupEnded: "The group has ended.",
  noDirectMembers: "The group has no direct members.",
  followsRule: "The group’s members come from a rule on people’s attributes.",
  personDeleted: "The person has been deleted.",
  personInactive: "The person is deactivated.",
  alreadyMember: "There is a membership already.",
  notMember: "There is no direct membership.",
  noEnd: "The membership has no end date.",
};
export type RequestObstacle = keyof typeof OBSTACLES;

export const REVIEW_STATUSES = ["open", "completed", "cancelled"] as const;
export type ReviewStatus = (typeof REVIEW_STATUSES)[number];

export const REVIEW_DAYS = 14;
/** How long a review is overdue before it goes to the folder's admins too. */
export const ESCALATION_DAYS = 7;

export const DECISION_FILTER = {
  name: "show",
  label: "Only",
  choices: {
    undecided: "Undecided",
    keep: "To keep",
    remove: "To remove",
    new: "New or changed",
    inactive: "Deactivated",
  },
} satisfies Filter;

type None = Record<string, never>;

export const INBOX_WORDING = {
  "request.notFound": (f: { id: number | string }) => `There is no request ${f.id}.`,
  "request.settled": (f: { status: string }) =>
    f.status === "lapsed" ? "This request has lapsed." : `This request has been ${f.status} already.`,
  "request.impossible": (f: { obstacle: RequestObstacle; group: string }) =>
    `The request about ${quoted(f.group)} cannot be granted. ${OBSTACLES[f.obstacle]}`,
  "request.throttled": (_: None) => "There have been too many requests like this. Try again later, or ask in person.",
  "forbidden.ownRequest": (_: None) => "Nobody may decide their own request.",
  "forbidden.othersRequest": (_: None) => "Only the person who asked may withdraw a request.",
  "joinLink.notFound": (_: None) => "This link has expired or been revoked. Ask for a new one.",
  "joinLink.needsSignIn": (_: None) => "This link is for people who have an account. Sign in first.",
  "review.notFound": (f: { id: number | string }) => `There is no review ${f.id}.`,
  "review.ended": (f: { status: string }) => `This review has been ${f.status} already.`,
  "review.stale": (_: None) => "The members have changed since you saw them. Look again, and then finish.",
  "review.stillMember": (f: { member: string; groups: string }) => `${f.member} stays a member through ${f.groups}.`,
  "forbidden.cancelReview": (_: None) =>
    "Only an administrator of the group’s folder may cancel this review, or whoever started it if no folder has a schedule for it.",
};
