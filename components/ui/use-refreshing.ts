"use client";

import { useRouter } from "next/navigation";
import { useEffect, useTransition } from "react";
import { serverAnswers } from "@/components/upgrade/recovery";

/** Keeps the page in step with something that is under way on the server. */
export function useRefreshing(isOn: boolean, everyMs: number): void {
  const router = useRouter();
  const [refreshing, startRefreshing] = useTransition();
  useEffect(() => {
    if (!isOn || refreshing) return;
    const timer = setInterval(
      () => serverAnswers().then((answers) => answers && startRefreshing(router.refresh)),
      everyMs,
    );
    return () => clearInterval(timer);
  }, [isOn, everyMs, refreshing, router]);
}

export function Refreshing({ everyMs = 1000 }: { everyMs?: number }): null {
  useRefreshing(true, everyMs);
  return null;
}
