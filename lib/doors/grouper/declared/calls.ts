import type { DeclaredCall } from "@/lib/files/http/calls";
import * as attributes from "./attributes";
import * as audit from "./audit";
import * as groups from "./groups";
import * as members from "./members";

/** Every operation, by the name that its request's type has. */
export const DECLARED = { ...groups, ...members, ...attributes, ...audit };

export type OperationName = keyof typeof DECLARED;

export const declarationOf = (name: OperationName, lite: boolean): DeclaredCall =>
  DECLARED[name][lite ? "lite" : "batch"];
