import type { ReactNode } from "react";

/** Settings that few need. Their fields are sent with the form, whether it is open or not. */
export function Fold({
  label = "More settings",
  open,
  className,
  children,
}: {
  label?: string;
  open?: boolean;
  className?: string;
  children: ReactNode;
}): ReactNode {
  return (
    <details open={open} className={className}>
      <summary className="w-fit py-1 text-[13px] font-medium">{label}</summary>
      <div className="mt-2 grid grid-cols-1 gap-4">{children}</div>
    </details>
  );
}
