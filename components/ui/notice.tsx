import clsx from "clsx";
import { CircleAlert, CircleCheck, Info, TriangleAlert } from "lucide-react";
import type { ReactNode } from "react";

const TONES = {
  info: { Icon: Info, box: "bg-panel", icon: "text-muted" },
  good: { Icon: CircleCheck, box: "border-good/25 bg-good-soft", icon: "text-good" },
  warn: { Icon: TriangleAlert, box: "border-warn/25 bg-warn-soft", icon: "text-warn" },
  bad: { Icon: CircleAlert, box: "border-bad/25 bg-bad-soft", icon: "text-bad" },
};

export function Notice({
  tone = "info",
  className,
  children,
}: {
  tone?: keyof typeof TONES;
  className?: string;
  children: ReactNode;
}): ReactNode {
  const { Icon, box, icon } = TONES[tone];
  return (
    <div
      role={tone === "bad" ? "alert" : undefined}
      className={clsx("flex gap-2.5 rounded-lg border px-3 py-2.5", box, className)}
    >
      <Icon className={clsx("mt-0.5 size-4 shrink-0", icon)} />
      <div className="grid min-w-0 flex-1 gap-1.5 wrap-anywhere">{children}</div>
    </div>
  );
}
