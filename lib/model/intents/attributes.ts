import { z } from "zod";
import { ATTRIBUTE_FIELDS } from "@/lib/model/fields/attribute";
import { inputShape } from "@/lib/model/fields/field";

/** A field that is left out stays as it is. */
export const AttributeFields = z.object(inputShape(ATTRIBUTE_FIELDS));
export type AttributeFields = z.infer<typeof AttributeFields>;

const named = { name: z.string(), fields: AttributeFields };

export const attributeIntents = [
  /** One that is there already must be as the fields say, unless `overwrite` makes it so. */
  z.object({ type: z.literal("attribute.define"), ...named, overwrite: z.boolean().optional() }),
  z.object({ type: z.literal("attribute.update"), ...named }),
  /** For one of which nobody has a value. */
  z.object({ type: z.literal("attribute.delete"), name: z.string() }),
] as const;
