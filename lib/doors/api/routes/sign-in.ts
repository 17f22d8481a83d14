import { z } from "zod";
import { endBrowsers, listBrowsers } from "@/lib/auth/browsers";
import { listFactors } from "@/lib/auth/factors/held";
import { hasPassword } from "@/lib/auth/passwords";
import { listTies, untie } from "@/lib/auth/providers/ties";
import { type EventPerson, eventsAfter } from "@/lib/auth/security-log";
import { personNamed } from "@/lib/doors/api/names";
import { pageFrom, stretchOf } from "@/lib/doors/api/parameters";
import { list, read, withoutChange, write } from "@/lib/doors/api/route";
import { EVENT_LABELS, EVENT_TOPICS, METHOD_LABELS } from "@/lib/model/security";

const keysOf = <Key extends string>(labels: Record<Key, string>) => z.enum(Object.keys(labels) as Key[]);
const Instant = z.iso.datetime();
const Visitor = { browser: z.string().nullable(), address: z.string().nullable() };

const SignIn = z
  .object({
    hasPassword: z.boolean(),
    hasAuthenticator: z.boolean(),
    passkeys: z.array(z.object({ name: z.string(), createdAt: Instant, usedAt: Instant.nullable() })),
    ties: z.array(z.object({ issuer: z.string(), subject: z.string(), createdAt: Instant.nullable() })),
    browsers: z.array(
      z.object({ ...Visitor, method: keysOf(METHOD_LABELS), seenAt: Instant.nullable(), expiresAt: Instant }),
    ),
  })
  .meta({ id: "SignIn" });

const Who = z.object({ uuid: z.string(), login: z.string().nullable() }).nullable();
const who = (person: EventPerson | null): z.infer<typeof Who> => person && { uuid: person.uuid, login: person.login };

const SecurityEvent = z
  .object({
    id: z.int(),
    at: Instant,
    kind: keysOf(EVENT_LABELS),
    detail: z.string(),
    times: z.int().describe("How often a refusal came in the quarter of an hour from `at`"),
    person: Who.describe("Whom it is about"),
    actor: Who.describe("Who did it"),
    ...Visitor,
  })
  .meta({ id: "SecurityEvent" });

export const SIGN_IN_ROUTES = [
  read(
    {
      id: "getSignIn",
      path: "/people/{person}/sign-in",
      summary: "Read how someone signs in, and where",
      answer: SignIn,
    },
    async ({ access, path }) => {
      const { id } = await personNamed(access, path.person);
      const [factors, ties, browsers] = await Promise.all([
        listFactors(access, id),
        listTies(access, id),
        listBrowsers(access, id),
      ]);
      return SignIn.parse({ ...factors, ties, browsers, hasPassword: await hasPassword(id) });
    },
  ),
  write(
    {
      id: "untie",
      method: "DELETE",
      path: "/people/{person}/ties",
      summary: "Remove someone’s ties to providers",
      about: "It signs them out, and cannot be undone.",
      query: { issuer: z.string().max(2000).optional().describe("Only the tie to this provider") },
      item: z.null(),
    },
    async ({ access, path, query: { issuer, dryRun } }) => {
      await untie(access, { personId: (await personNamed(access, path.person)).id, issuer }, { dryRun });
      return withoutChange({ dryRun });
    },
  ),
  write(
    {
      id: "endBrowsers",
      method: "DELETE",
      path: "/people/{person}/browsers",
      summary: "Sign someone out everywhere",
      item: z.null(),
    },
    async ({ access, path, query }) => {
      await endBrowsers(access, (await personNamed(access, path.person)).id, query);
      return withoutChange(query);
    },
  ),
  list(
    {
      id: "listSecurityEvents",
      path: "/security-events",
      summary: "Read the security log, oldest first",
      query: { topic: keysOf(EVENT_TOPICS).optional(), person: z.string().optional().describe("A login or a uuid") },
      item: SecurityEvent,
    },
    async ({ access, query }) => {
      const person = query.person ? (await personNamed(access, query.person)).id : undefined;
      const found = await eventsAfter(access, { show: query.topic, person }, stretchOf(query));
      return pageFrom(
        found,
        query,
        ({ id }) => id,
        (event) => ({ ...event, person: who(event.person), actor: who(event.actor) }),
      );
    },
  ),
];
