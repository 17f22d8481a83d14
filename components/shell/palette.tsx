"use client";

import { useCombobox } from "downshift";
import { CornerDownLeft, Download, Keyboard, LogOut } from "lucide-react";
import { useRouter } from "next/navigation";
import { type ReactNode, useEffect, useState } from "react";
import { Dialog } from "@/components/ui/dialog";
import { Input } from "@/components/ui/field";
import { hrefOf, NAMED_ICONS } from "@/components/ui/named";
import { useConsole } from "./console-context";
import { type Destination, type Reach, shortcutsFor } from "./destinations";
import { OptionRow } from "./suggestions";
import { useAnswer } from "./use-answer";

type Entry = Pick<Destination, "label" | "icon"> & { hint?: string; also?: string; go: () => void };

/** The buttons in the open page's header. Each is pressed a moment later, once this dialog has given the focus back. */
function actionsOnPage(): Entry[] {
  const hint = document.querySelector("h1")?.textContent ?? undefined;
  return [...document.querySelectorAll<HTMLElement>("main [data-actions] :is(a, button)")].map((control) => ({
    label: control.textContent.trim(),
    hint,
    icon: CornerDownLeft,
    go: () => setTimeout(() => control.click(), 20),
  }));
}

export function Palette({
  reach,
  signOut,
  showHelp,
  onClose,
}: {
  reach: Reach;
  signOut: () => void;
  showHelp: () => void;
  onClose: () => void;
}): ReactNode {
  const router = useRouter();
  const { actions, viewer } = useConsole();
  const [text, setText] = useState("");
  /** Enter came before the answer, and is meant for its first entry. */
  const [entered, setEntered] = useState(false);
  const scope = { people: "open", groups: "view", folders: "view" } as const;
  const answer = useAnswer(actions.suggest, text.trim() ? { query: text, scope } : null, 80);
  const [onPage] = useState(actionsOnPage);
  const commands: Entry[] = [
    ...onPage,
    ...shortcutsFor(reach, viewer)
      .filter(({ label }) => !onPage.some((each) => each.label === label))
      .map((each) => ({ ...each, go: () => router.push(each.href) })),
    { label: "Export all groups", icon: Download, also: "download csv", go: () => location.assign("/download/export") },
    { label: "Keyboard shortcuts", icon: Keyboard, also: "help keys", go: showHelp },
    { label: "Sign out", icon: LogOut, also: "log", go: signOut },
  ];
  const words = text.toLowerCase().split(/\s+/);
  const named = commands
    .filter(({ label, also }) => words.every((word) => ` ${label} ${also ?? ""}`.toLowerCase().includes(` ${word}`)))
    .slice(0, 12);
  const found = ["group", "person", "folder"].flatMap((type) =>
    (answer.value ?? []).filter((each) => each.type === type).slice(0, 5),
  );
  const items: Entry[] = [
    ...named,
    ...found.map((each) => ({
      label: each.name,
      hint: each.hint,
      icon: NAMED_ICONS[each.type],
      go: () => router.push(hrefOf(each) ?? "/"),
    })),
  ];
  const choose = (entry: Entry): void => {
    onClose();
    entry.go();
  };
  useEffect(() => {
    if (!entered || answer.stale) return;
    setEntered(false);
    if (items[0]) choose(items[0]);
  });

  const { getInputProps, getMenuProps, getItemProps, getLabelProps, highlightedIndex } = useCombobox({
    items,
    isOpen: true,
    inputValue: text,
    selectedItem: null,
    defaultHighlightedIndex: 0,
    itemToString: (item) => item?.label ?? "",
    onSelectedItemChange: ({ selectedItem, type }) =>
      selectedItem && type !== useCombobox.stateChangeTypes.InputBlur && choose(selectedItem),
  });
  return (
    <Dialog title="Search" wide casual onClose={onClose}>
      <span {...getLabelProps()} className="sr-only">
        Find a group, a person or an action
      </span>
      <Input
        data-always-open
        {...getInputProps({
          placeholder: "Find a group, a person or an action",
          onChange: ({ currentTarget }) => setText(currentTarget.value),
          onKeyDown(event) {
            if (event.key !== "Enter" || !answer.stale || named.length > 0) return;
            Object.assign(event.nativeEvent, { preventDownshiftDefault: true });
            setEntered(true);
          },
        })}
      />
      <ul {...getMenuProps()} className="-mx-2 -mt-1 empty:hidden">
        {items.map((item, index) => (
          <OptionRow
            key={`${item.label} ${item.hint}`}
            icon={item.icon}
            name={item.label}
            hint={item.hint}
            highlighted={index === highlightedIndex}
            {...getItemProps({ item, index })}
          />
        ))}
      </ul>
      {items.length === 0 && (
        <p className="text-muted">{answer.stale ? "Searching…" : (answer.fault ?? "Nothing matches.")}</p>
      )}
    </Dialog>
  );
}
