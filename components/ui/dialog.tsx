"use client";

import clsx from "clsx";
import { X } from "lucide-react";
import { Dialog as Primitive } from "radix-ui";
import { type ReactNode, useState } from "react";
import { Button } from "./button";

const DIALOG = "[role=dialog]";

type DialogProps = {
  title: string;
  description?: ReactNode;
  wide?: boolean;
  /** What is typed in it is only a search. */
  casual?: boolean;
  onClose: () => void;
  children: ReactNode;
};

/** Open for as long as it is rendered. The page behind it scrolls, so that a list of suggestions is never clipped. */
export function Dialog({ title, description, wide, casual, onClose, children }: DialogProps): ReactNode {
  const [opener] = useState(() => globalThis.document?.activeElement);
  const [typedIn, setTypedIn] = useState(false);
  return (
    <Primitive.Root open onOpenChange={onClose}>
      <Primitive.Portal>
        <Primitive.Overlay className="fixed inset-0 z-40 grid grid-cols-1 items-start justify-items-center overflow-y-auto bg-scrim p-3 sm:py-[10vh]">
          <Primitive.Content
            {...(description ? {} : { "aria-describedby": undefined })}
            onCloseAutoFocus={(event) => {
              event.preventDefault();
              // Not from behind a dialog that has opened meanwhile.
              if (opener instanceof HTMLElement && (opener.closest(DIALOG) || !document.querySelector(DIALOG)))
                opener.focus();
            }}
            onInput={() => setTypedIn(true)}
            // Escape first closes a list of suggestions.
            onEscapeKeyDown={(event) =>
              (event.target as HTMLElement).matches("[role=combobox][aria-expanded=true]:not([data-always-open])") &&
              event.preventDefault()
            }
            // A stray click loses nothing that was typed, and a toast's Undo is no click outside.
            onInteractOutside={(event) =>
              ((typedIn && !casual) ||
                (event.target as HTMLElement).closest("[data-sonner-toaster], [data-over-dialogs]")) &&
              event.preventDefault()
            }
            className={clsx(
              "relative grid w-full grid-cols-1 gap-4 rounded-xl border bg-raised p-5 shadow-2xl outline-none",
              wide ? "max-w-2xl" : "max-w-md",
            )}
          >
            <div className="grid gap-1 pr-8 wrap-anywhere">
              <Primitive.Title className="text-base font-semibold">{title}</Primitive.Title>
              {description && <Primitive.Description className="text-muted">{description}</Primitive.Description>}
            </div>
            {children}
            <Button
              variant="quiet"
              iconOnly
              small
              aria-label="Close"
              className="absolute top-4 right-4"
              onClick={onClose}
            >
              <X />
            </Button>
          </Primitive.Content>
        </Primitive.Overlay>
      </Primitive.Portal>
    </Primitive.Root>
  );
}
