"use client";

import clsx from "clsx";
import { useCombobox } from "downshift";
import type { LucideIcon } from "lucide-react";
import { type ComponentProps, type ReactNode, useState } from "react";
import { type ControlProps, Input } from "@/components/ui/field";
import { useDismissFault } from "@/components/ui/form";
import { NAMED_ICONS } from "@/components/ui/named";
import { FLOATING, MENU_ROW } from "@/components/ui/styles";
import { fold } from "@/lib/base/normalize";
import type { Suggestion, SuggestScope } from "@/lib/read/search/suggest";
import { useConsole } from "./console-context";
import { useAnswer } from "./use-answer";

export function OptionRow({
  icon: Icon,
  name,
  hint,
  highlighted,
  ...rest
}: ComponentProps<"li"> & { icon: LucideIcon; name: string; hint?: string; highlighted: boolean }): ReactNode {
  return (
    <li className={clsx(MENU_ROW, highlighted && "bg-hover")} {...rest}>
      <Icon className="text-muted" />
      <span className="max-w-[70%] shrink-0 truncate">{name}</span>
      {hint !== name && <span className="truncate text-xs text-muted">{hint}</span>}
    </li>
  );
}

type TypeAheadProps = {
  control: ControlProps;
  /** Null suggests nothing. */
  scope: SuggestScope | null;
  text: string;
  onText: (text: string) => void;
  onPick: (picked: Suggestion) => void;
  /** Offered before the server's suggestions, when it matches. */
  extra?: Suggestion;
  /** Left out of the suggestions. */
  except?: number;
  /** Whatever is typed may be sent as it is, so Enter picks nothing that was not moved to. */
  freeText?: boolean;
  placeholder?: string;
  onPaste?: ComponentProps<"input">["onPaste"];
};

export function TypeAhead({
  control,
  scope,
  text,
  onText,
  onPick,
  extra,
  except,
  freeText,
  placeholder,
  onPaste,
}: TypeAheadProps): ReactNode {
  const [isOpen, setOpen] = useState(false);
  const dismissFault = useDismissFault();
  const answer = useAnswer(useConsole().actions.suggest, isOpen && scope ? { query: text, scope } : null, 100);
  const found = (answer.value ?? []).filter(
    ({ id, type }) => id !== except || (type === "folder") !== !!scope?.folders,
  );
  const items = extra?.name.toLowerCase().includes(text.toLowerCase()) ? [extra, ...found] : found;
  const isShown = isOpen && (items.length > 0 || (!freeText && !answer.stale && text !== ""));

  const { getInputProps, getMenuProps, getItemProps, highlightedIndex } = useCombobox({
    items,
    isOpen,
    inputId: control.id,
    labelId: `${control.id}-label`,
    inputValue: text,
    selectedItem: null,
    defaultHighlightedIndex: freeText ? -1 : 0,
    itemToString: (item) => item?.name ?? "",
    onIsOpenChange: (changes) => setOpen(changes.isOpen),
    onSelectedItemChange({ selectedItem, type }) {
      if (!selectedItem || type === useCombobox.stateChangeTypes.InputBlur) return;
      dismissFault(control.name);
      onPick(selectedItem);
    },
  });
  const input = getInputProps({
    placeholder,
    onPaste,
    onChange({ currentTarget }) {
      setOpen(true);
      onText(currentTarget.value);
    },
    onKeyDown(event) {
      if (event.key !== "Enter") return;
      const [namesake, another] = found.filter(({ type, name }) => type !== "person" && fold(name) === fold(text));
      // A group or a folder that was typed out in full is as good as chosen.
      if (freeText && isShown && highlightedIndex < 0 && namesake && !another) {
        event.preventDefault();
        setOpen(false);
        return onPick(namesake);
      }
      const picks = isShown && items[highlightedIndex];
      // Left to the form, which the kit would otherwise keep from being sent.
      if (!picks || (answer.stale && !freeText)) Object.assign(event.nativeEvent, { preventDownshiftDefault: true });
      if (!freeText && answer.stale) event.preventDefault();
      else if (!picks) setOpen(false);
    },
  });
  return (
    <div className="relative">
      <Input
        {...input}
        {...control}
        name={undefined}
        aria-expanded={isShown}
        autoCapitalize="none"
        spellCheck={false}
        className="w-full"
      />
      <ul
        {...getMenuProps()}
        hidden={!isShown || items.length === 0}
        className={clsx(FLOATING, "absolute inset-x-0 top-full mt-1 min-w-64 p-1")}
      >
        {isShown &&
          items.map((item, index) => (
            <OptionRow
              key={`${item.type} ${item.id}`}
              icon={NAMED_ICONS[item.type]}
              name={item.name}
              hint={item.hint}
              highlighted={index === highlightedIndex}
              {...getItemProps({ item, index })}
            />
          ))}
      </ul>
      {isShown && items.length === 0 && (
        <p className={clsx(FLOATING, "absolute inset-x-0 top-full mt-1 px-3 py-2 text-muted")}>
          {answer.fault ?? "Nothing matches."}
        </p>
      )}
    </div>
  );
}
