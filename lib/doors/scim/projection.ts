import { isObject } from "@/lib/base/json";
import { coreUrn, isExtension, type ResourceType, resolve } from "./attributes";
import { namesOf } from "./conditions";
import { compact, type Entries } from "./values";

/** The attributes to answer with: `only` those named, or all but them. */
export type Projection = { only: boolean; names: string[] };

export const EVERYTHING: Projection = { only: false, names: [] };
export const ID_ALONE: Projection = { only: true, names: [] };

/** Each parameter is a list of names, or of names joined by commas. A filter in brackets is dropped. */
export function readProjection(attributes: string[], excluded: string[]): Projection | undefined {
  const [wanted = [], unwanted = []] = [attributes, excluded].map((texts) =>
    texts.flatMap((text) => text.replace(/\[[^[\]]*]/g, "").split(",")).flatMap((name) => name.trim() || []),
  );
  if (wanted.length > 0) return { only: true, names: wanted };
  return unwanted.length > 0 ? { only: false, names: unwanted } : undefined;
}

export type Projector = {
  /** Whether any of this attribute is answered with, and so worth a query. */
  wants(name: string): boolean;
  /** Adds `schemas`. */
  project(resource: Entries): Entries;
};

export function projector(type: ResourceType, { only, names }: Projection): Projector {
  const found = names.map((name) => namesOf(resolve(type, name) ?? []));
  const paths = [...new Map(found.map((path) => [path.join(), path])).values()].filter((path) => path.length > 0);
  const urns = namesOf(type.attributes.filter(isExtension));
  return {
    wants: (name) => (only ? paths.some(([head]) => head === name) : !paths.some((path) => path.join() === name)),
    project(resource) {
      const kept = only || paths.length > 0 ? narrowed(resource, paths, only) : resource;
      const extensions = urns.filter((urn) => kept?.[urn]);
      return { schemas: [coreUrn(type.kind), ...extensions], id: resource.id, ...kept };
    },
  };
}

function narrowed(object: Entries, paths: string[][], only: boolean): Entries | undefined {
  const kept = Object.entries(object).flatMap(([name, value]): [string, unknown][] => {
    const inner = paths.filter(([head]) => head === name).map((path) => path.slice(1));
    const isNamed = inner.some((path) => path.length === 0);
    if (isNamed || inner.length === 0) return isNamed === only ? [[name, value]] : [];
    const narrow = (one: unknown): Entries | undefined => (isObject(one) ? narrowed(one, inner, only) : undefined);
    return Object.entries(
      compact({ [name]: Array.isArray(value) ? value.flatMap((one) => narrow(one) ?? []) : narrow(value) }) ?? {},
    );
  });
  return kept.length > 0 ? Object.fromEntries(kept) : undefined;
}
