"use server";

import { z } from "zod";
import { act } from "@/app/_support/act";
import { Id } from "@/lib/model/refs";
import type { Result } from "@/lib/model/result";
import { replayDelivery, sendTestEvent } from "@/lib/sync/targets/deliveries";
import { adoptGroups, connectTarget, deleteTarget, TargetFields, updateTarget } from "@/lib/sync/targets/edit";
import { removeStrangers, runTargetSoon } from "@/lib/sync/targets/run";

const Fields = TargetFields.extend({ settings: z.record(z.string(), z.unknown()).optional() });

export async function connectTargetAction(input: unknown): Promise<Result<number>> {
  return act(Fields.extend({ kind: z.string() }), input, connectTarget);
}

export async function updateTargetAction(target: unknown, input: unknown): Promise<Result<void>> {
  return act(z.tuple([Id, Fields]), [target, input], (access, [id, fields]) => updateTarget(access, id, fields));
}

export async function adoptGroupsAction(target: unknown, groups: unknown): Promise<Result<void>> {
  return act(z.tuple([Id, z.array(Id)]), [target, groups], (access, ids) => adoptGroups(access, ...ids));
}

export async function deleteTargetAction(target: unknown): Promise<Result<void>> {
  return act(Id, target, (access, id) => deleteTarget(access, id));
}

export async function runTargetAction(target: unknown): Promise<Result<void>> {
  return act(Id, target, runTargetSoon);
}

export async function removeStrangersAction(target: unknown, group: unknown): Promise<Result<void>> {
  return act(z.tuple([Id, Id]), [target, group], (access, ids) => removeStrangers(access, ...ids));
}

export async function sendTestEventAction(target: unknown): Promise<Result<unknown>> {
  return act(Id, target, sendTestEvent);
}

export async function replayDeliveryAction(target: unknown, delivery: unknown): Promise<Result<void>> {
  return act(z.tuple([Id, z.int()]), [target, delivery], (access, ids) => replayDelivery(access, ...ids));
}
