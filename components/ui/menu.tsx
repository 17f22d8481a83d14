"use client";

import clsx from "clsx";
import { Check } from "lucide-react";
import { DropdownMenu } from "radix-ui";
import type { ReactElement, ReactNode } from "react";
import { FLOATING, MENU_ROW } from "./styles";

export function Menu({
  trigger,
  align = "end",
  children,
}: {
  trigger: ReactElement;
  align?: "start" | "end";
  children: ReactNode;
}): ReactNode {
  return (
    <DropdownMenu.Root modal={false}>
      <DropdownMenu.Trigger asChild>{trigger}</DropdownMenu.Trigger>
      <DropdownMenu.Portal container={typeof document === "undefined" ? null : document.querySelector("main")}>
        <DropdownMenu.Content
          align={align}
          sideOffset={4}
          collisionPadding={8}
          className={clsx(
            FLOATING,
            "max-h-(--radix-dropdown-menu-content-available-height) min-w-48 overflow-y-auto p-1",
          )}
        >
          {children}
        </DropdownMenu.Content>
      </DropdownMenu.Portal>
    </DropdownMenu.Root>
  );
}

export function MenuHeading({ children }: { children: ReactNode }): ReactNode {
  return (
    <DropdownMenu.Label className="px-2 pt-1.5 pb-0.5 text-xs font-medium text-muted not-first:mt-1 not-first:border-t not-first:pt-2">
      {children}
    </DropdownMenu.Label>
  );
}

type ItemProps = { danger?: boolean; children: ReactNode } & (
  | { onSelect: () => void; href?: never }
  | { href: string; onSelect?: never }
);

/** An item with `href` is a download or another plain link. */
export function MenuItem({ danger, href, onSelect, children }: ItemProps): ReactNode {
  return (
    // A moment later, once the focus is back on the trigger, so that a dialog knows where to return it.
    <DropdownMenu.Item
      asChild={!!href}
      onSelect={() => setTimeout(() => onSelect?.(), 10)}
      className={clsx(MENU_ROW, "data-highlighted:bg-hover", danger && "text-bad")}
    >
      {href ? <a href={href}>{children}</a> : children}
    </DropdownMenu.Item>
  );
}

/** The menu stays open, so that several can be ticked. */
export function MenuTick({
  checked,
  onChange,
  children,
}: {
  checked: boolean;
  onChange: (checked: boolean) => void;
  children: ReactNode;
}): ReactNode {
  return (
    <DropdownMenu.CheckboxItem
      checked={checked}
      onCheckedChange={onChange}
      onSelect={(event) => event.preventDefault()}
      className={clsx(MENU_ROW, "data-highlighted:bg-hover")}
    >
      <Check className={checked ? undefined : "invisible"} />
      {children}
    </DropdownMenu.CheckboxItem>
  );
}
