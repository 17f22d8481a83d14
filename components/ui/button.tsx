"use client";

import clsx from "clsx";
import { LoaderCircle } from "lucide-react";
import type { ComponentProps, ReactNode } from "react";
import { buttonStyle, type Look } from "./styles";
import { useHydrated } from "./use-hydrated";

export type ButtonProps = ComponentProps<"button"> & Look & { busy?: boolean };

/** A busy button keeps the focus, which a disabled one would lose, but takes no second click. */
export function Button({
  variant,
  small,
  iconOnly,
  busy,
  disabled,
  className,
  children,
  onClick,
  ...rest
}: ButtonProps): ReactNode {
  const hydrated = useHydrated();
  return (
    <button
      type="button"
      disabled={disabled || !hydrated}
      data-off={disabled || undefined}
      aria-disabled={busy || undefined}
      onClick={busy ? (event) => event.preventDefault() : onClick}
      className={clsx(buttonStyle({ variant, small, iconOnly }), busy && "[&>svg:not(:first-child)]:hidden", className)}
      {...rest}
    >
      {busy && <LoaderCircle className="animate-spin" />}
      {children}
    </button>
  );
}
