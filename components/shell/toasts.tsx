"use client";

import type { ReactNode } from "react";
import { Toaster } from "sonner";

const ABOVE_BAR = { bottom: "calc(var(--bar, 0px) + 16px)" };

export function Toasts(): ReactNode {
  return (
    <Toaster
      position="bottom-center"
      duration={8000}
      // Over dialogs, but under menus: the selection bar's menu opens just where a toast stands.
      style={{ zIndex: 45 }}
      offset={ABOVE_BAR}
      mobileOffset={ABOVE_BAR}
      toastOptions={{
        unstyled: true,
        classNames: {
          toast:
            "pointer-events-auto flex min-h-11 w-full items-center gap-3 rounded-lg border border-edge bg-raised px-3.5 py-2 font-sans text-sm text-ink shadow-lg data-[expanded=false]:data-[front=false]:*:opacity-0 data-[expanded=false]:data-[front=false]:[&>button]:invisible",
          content: "min-w-0 flex-1 wrap-anywhere",
          icon: "text-bad",
          actionButton: "h-8 shrink-0 rounded-md px-2 font-medium text-accent hover:bg-hover",
        },
      }}
    />
  );
}
