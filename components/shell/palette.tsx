"use client";

import { useCombobox } from "downshift";
import { KeyRound, Plus } from "lucide-react";
import { useRouter } from "next/navigation";
import { type ReactNode, useState } from "react";
import { Dialog } from "@/components/ui/dialog";
import { Input } from "@/components/ui/field";
import { hrefOf, NAMED_ICONS } from "@/components/ui/named";
import { useConsole } from "./console-context";
import { type Destination, type Reach, sectionsFor } from "./destinations";
import { OptionRow } from "./suggestions";
import { useAnswer } from "./use-answer";

type Entry = Destination & { hint?: string };

export function Palette({ reach, onClose }: { reach: Reach; onClose: () => void }): ReactNode {
  const router = useRouter();
  const [text, setText] = useState("");
  const scope = { people: "open", groups: "view", folders: "view" } as const;
  const answer = useAnswer(useConsole().actions.suggest, text.trim() ? { query: text, scope } : null, 80);
  const actions: Entry[] = [
    ...(reach.newGroup ? [{ href: "/groups?new=group", label: "New group", icon: Plus }] : []),
    ...(reach.newPerson ? [{ href: "/people?new=person", label: "New person", icon: Plus }] : []),
    ...sectionsFor(reach),
    { href: "/settings/tokens", label: "Tokens", icon: KeyRound },
  ];
  const found = ["group", "person", "folder"].flatMap((type) =>
    (answer.value ?? []).filter((each) => each.type === type).slice(0, 5),
  );
  const items: Entry[] = [
    ...actions.filter(({ label }) => label.toLowerCase().includes(text.trim().toLowerCase())),
    ...found.map((each) => ({
      href: hrefOf(each) ?? "/",
      label: each.name,
      hint: each.hint,
      icon: NAMED_ICONS[each.type],
    })),
  ];

  const { getInputProps, getMenuProps, getItemProps, getLabelProps, highlightedIndex } = useCombobox({
    items,
    isOpen: true,
    inputValue: text,
    selectedItem: null,
    defaultHighlightedIndex: 0,
    itemToString: (item) => item?.label ?? "",
    onSelectedItemChange({ selectedItem, type }) {
      if (!selectedItem || type === useCombobox.stateChangeTypes.InputBlur) return;
      onClose();
      router.push(selectedItem.href);
    },
  });
  return (
    <Dialog title="Search" wide onClose={onClose}>
      <span {...getLabelProps()} className="sr-only">
        Find a group, a person or an action
      </span>
      <Input
        data-always-open
        {...getInputProps({
          placeholder: "Find a group, a person or an action",
          onChange: ({ currentTarget }) => setText(currentTarget.value),
        })}
      />
      <ul {...getMenuProps()} className="-mx-2 -mt-1 empty:hidden">
        {items.map((item, index) => (
          <OptionRow
            key={item.href}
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
