"use client";

import { useRouter } from "next/navigation";
import { useEffect, useTransition } from "react";

/** Keeps the page in step with something that is under way on the server. */
export function useRefreshing(isOn: boolean, everyMs: number): void {
  const router = useRouter();
  const [refreshing, startRefreshing] = useTransition();
  useEffect(() => {
    if (!isOn || refreshing) return;
    // Only while the server answers: a refresh that fails would replace the page with the browser's own error.
    const timer = setInterval(
      () =>
        fetch("/api/health").then(
          ({ ok }) => ok && startRefreshing(router.refresh),
          () => {},
        ),
      everyMs,
    );
    return () => clearInterval(timer);
  }, [isOn, everyMs, refreshing, router]);
}

export function Refreshing({ everyMs = 1000 }: { everyMs?: number }): null {
  useRefreshing(true, everyMs);
  return null;
}
