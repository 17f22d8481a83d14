import { showDay } from "@/lib/base/dates";
import type { Attribute } from "@/lib/model/attribute";
import { type AttributeValue, valueText } from "@/lib/model/attribute";

export function showValue({ type }: Pick<Attribute, "type">, value: AttributeValue | undefined): string {
  if (type === "date" && typeof value === "string") return showDay(value);
  return Array.isArray(value) ? value.join(", ") : valueText(value);
}
