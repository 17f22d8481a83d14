import { usePathname, useRouter, useSearchParams } from "next/navigation";
import { useTransition } from "react";

type Changes = Record<string, string | string[] | number | undefined>;

export type Query = {
  get(name: string): string;
  all(name: string): string[];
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
    for (const [name, value] of Object.entries<Changes[string]>({ page: undefined, ...changes })) {
      if (Array.isArray(value)) {
        next.delete(name);
        for (const each of value) next.append(name, each);
      } else if (value === undefined || value === "") next.delete(name);
      else next.set(name, String(value));
    }
    return next.size > 0 ? `${pathname}?${next}` : pathname;
  };
  return {
    get: (name) => current.get(name) ?? "",
    all: (name) => current.getAll(name),
    href,
    set: (changes) => start(() => router.replace(href(changes), { scroll: false })),
    pending,
  };
}
