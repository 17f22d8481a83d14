import type { ReactNode } from "react";
import { NotFound } from "@/components/shell/dead-ends";

export default function Page(): ReactNode {
  return (
    <main className="mx-auto max-w-xl px-4 py-16">
      <NotFound />
    </main>
  );
}
