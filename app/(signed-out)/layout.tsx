import type { ReactNode } from "react";
import { Logo } from "@/components/shell/logo";

export default function SignedOutLayout({ children }: { children: ReactNode }): ReactNode {
  return (
    <main className="grid min-h-dvh content-start justify-items-center gap-6 bg-panel px-4 pt-[12vh] pb-8">
      <Logo />
      <div className="grid w-full max-w-sm grid-cols-1 gap-4 rounded-xl border bg-raised p-6 shadow-xs [&>header]:mb-0">
        {children}
      </div>
    </main>
  );
}
