"use client";

import type { ReactNode } from "react";
import { Failed } from "@/components/shell/dead-ends";

export default function Page({ error }: { error: Error }): ReactNode {
  return (
    <main className="mx-auto max-w-xl px-4 py-16">
      <Failed error={error} />
    </main>
  );
}
