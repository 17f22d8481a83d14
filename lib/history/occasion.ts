import { counted, listed } from "@/lib/base/words";
import type { ChangeRow } from "./heads";

/** "at the request of Ada Byrne", or "in a review". Empty for any other change. */
export function occasionOf({ askers: { first, count }, byReview }: Pick<ChangeRow, "askers" | "byReview">): string {
  if (count === 0) return byReview ? "in a review" : "";
  const others = count > first.length ? [counted(count - first.length, "other")] : [];
  return `at the request of ${listed([...first.map(({ name }) => name), ...others])}`;
}
