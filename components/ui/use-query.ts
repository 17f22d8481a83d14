import { usePathname, useRouter, useSearchParams } from "next/navigation";
import { useTransition } from "react";

type Changes = Record<string, string | number | undefined>;

export type Query = {
  get(name: string): string;
  href(changes: Changes): string;
  set(changes: Changes): void;
  /** The page that `set` asked for has yet to arrive. */
  pending: boolean;
};

/** The address's query. Any change but the page's own goes back to the first page. */
export function useQuery(): Query {
  const [pathname, current, router] = [usePathname(), useSearchParams(), useRouter()];
  const [pending, start] = useTransition();
  const href = (changes: Changes): string => {
    const next = new URLSearchParams(current);
    for (const [name, value] of Object.entries({ page: undefined, ...changes })) {
      if (value === undefined || value === "") next.delete(name);
      else next.set(name, String(value));
    }
    return next.size > 0 ? `${pathname}?${next}` : pathname;
  };
  return {
    get: (name) => current.get(name) ?? "",
    href,
    set: (changes) => start(() => router.replace(href(changes), { scroll: false })),
    pending,
  };
}
