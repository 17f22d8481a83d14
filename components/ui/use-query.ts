import { usePathname, useRouter, useSearchParams } from "next/navigation";

type Changes = Record<string, string | number | undefined>;

export type Query = { get(name: string): string; href(changes: Changes): string; set(changes: Changes): void };

/** The address's query. Any change but the page's own goes back to the first page. */
export function useQuery(): Query {
  const [pathname, current, router] = [usePathname(), useSearchParams(), useRouter()];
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
    set: (changes) => router.replace(href(changes), { scroll: false }),
  };
}
