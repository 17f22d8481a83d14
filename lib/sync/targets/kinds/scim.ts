// A service that takes people, groups and members by SCIM 2.0.

import { z } from "zod";
import type { Connection } from "@/lib/sync/connector";
import { fail } from "@/lib/sync/outbound/failure";
import { keepingAlive } from "@/lib/sync/outbound/http";
import { urlSetting } from "@/lib/sync/outbound/settings";
import { type MirrorKind, Rejected, Throttled } from "@/lib/sync/targets/kind";
import { Collection } from "./scim-collection";
import { groupsAt } from "./scim-groups";
import { peopleAt } from "./scim-people";
import { PRESET_NAMES, PRESETS } from "./scim-presets";
import { wireTo } from "./scim-wire";

const faultInBase = ({ search, hash, pathname }: URL): string | undefined =>
  search || hash || /\/(Users|Groups)\/*$/.test(pathname)
    ? "Give the base URL, which ends before “/Users” and has no “?” or “#”."
    : undefined;

const settings = {
  url: urlSetting(["https", "http"], faultInBase).meta({
    title: "SCIM URL",
    description: "The base URL, which the service shows beside its token.",
    examples: ["https://app.example.org/scim/v2"],
  }),
  preset: z
    .enum(PRESET_NAMES)
    .default("generic")
    .meta({
      title: "Service",
      labels: Object.fromEntries(PRESET_NAMES.map((name) => [name, PRESETS[name].label])),
      prominent: true,
    }),
  login: z
    .enum(["username", "email"])
    .default("username")
    .meta({
      title: "Name accounts by",
      description: "What is sent as the userName. Some services take only an address.",
      labels: { username: "Username, or else email address", email: "Email address" },
    }),
  removal: z
    .enum(["filter", "values"])
    .default("filter")
    .meta({
      title: "Remove members by",
      description:
        "Choose the list only if the service refuses the filter. Some services take the list to mean everyone, and empty the group.",
      labels: { filter: 'A filter: members[value eq "ID"]', values: "A list of values for the path members" },
    }),
};

type Collections = { users: Collection; groups: Collection };

function reach<T>(connection: Connection<typeof settings>, use: (there: Collections) => Promise<T>): Promise<T> {
  const { settings, secret, signal } = connection;
  return keepingAlive((kept) => {
    const wire = wireTo(new URL(settings.url), { secret, signal, kept });
    const preset = PRESETS[settings.preset];
    return use({ users: new Collection(wire, "Users", preset), groups: new Collection(wire, "Groups", preset) });
  });
}

export const scim: MirrorKind<typeof settings> = {
  label: "SCIM",
  about: "A hosted service that takes people and groups by SCIM 2.0, such as AWS, Slack or GitHub.",
  settings,
  secret: { label: "Token", hint: "Sent as a Bearer token." },
  place: ["url"],

  open(connection, use) {
    const { login, removal } = connection.settings;
    const preset = PRESETS[connection.settings.preset];
    return reach(connection, ({ users, groups }) =>
      use({
        membersAtOnce: preset.membersAtOnce ?? 100,
        peopleAtOnce: 1,
        ...peopleAt(users, preset, login),
        ...groupsAt(groups, users, preset, removal),
      }),
    );
  },

  test: (connection) =>
    reach(connection, async ({ users, groups }) => {
      await users.sample();
      await groups.sample();
    }).catch((error: unknown) => {
      if (error instanceof Rejected || error instanceof Throttled) fail(error.message);
      throw error;
    }),
};
