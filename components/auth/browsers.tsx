import type { ReactNode } from "react";
import { ActionButton } from "@/components/ui/action-button";
import { Badge } from "@/components/ui/badge";
import { Item, ItemList } from "@/components/ui/item-list";
import type { BrowserRow } from "@/lib/auth/browsers";
import { showMoment } from "@/lib/base/dates";
import type { Result } from "@/lib/model/result";
import { METHOD_LABELS } from "@/lib/model/security";

type Props = {
  browsers: BrowserRow[];
  personId: number;
  /** The session of whoever is looking. */
  current: number;
  timeZone: string;
  end: (which: { personId: number; only?: number }) => Promise<Result<void>>;
};

export function Browsers({ browsers, personId, current, timeZone, end }: Props): ReactNode {
  const others = browsers.filter(({ id }) => id !== current);
  return (
    <div className="grid gap-3">
      <ItemList>
        {[...browsers.filter(({ id }) => id === current), ...others].map(
          ({ id, browser, address, method, seenAt, isHalfway }) => (
            <Item
              key={id}
              title={
                <>
                  {browser ?? "A browser"} {id === current && <Badge tone="accent">This one</Badge>}{" "}
                  {isHalfway && <Badge tone="warn">Has not given the second factor</Badge>}
                </>
              }
              facts={[
                METHOD_LABELS[method],
                address,
                id !== current && seenAt && `last used ${showMoment(seenAt, timeZone)}`,
              ]}
            >
              {id !== current && (
                <ActionButton
                  variant="quiet"
                  small
                  aria-label={`End the sign-in of ${browser ?? "a browser"}`}
                  action={end.bind(null, { personId, only: id })}
                  done="That browser is signed out"
                >
                  End
                </ActionButton>
              )}
            </Item>
          ),
        )}
      </ItemList>
      {others.length > 1 && (
        <ActionButton className="justify-self-start" action={end.bind(null, { personId })} done="They are signed out">
          {others.length < browsers.length ? "End all the others" : "End them all"}
        </ActionButton>
      )}
    </div>
  );
}
