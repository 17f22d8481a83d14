"use client";

import { Mail } from "lucide-react";
import type { ReactNode } from "react";
import { toast } from "sonner";
import { useConsole } from "@/components/shell/console-context";
import { Button } from "@/components/ui/button";
import { copyText } from "@/components/ui/copy";
import { MenuItem } from "@/components/ui/menu";
import { buttonStyle } from "@/components/ui/styles";
import { unanswered } from "@/components/ui/unanswered";
import { counted } from "@/lib/base/words";
import type { MemberQuery } from "@/lib/read/members/list";
import { mailTo } from "./mail-to";

type Listing = { groupId: number; query: MemberQuery };

function useCopyAddresses(listing: Listing, advice = ""): () => Promise<void> {
  const { actions } = useConsole();
  return async () => {
    const result = await actions.addresses(listing).catch(unanswered);
    if (result.ok)
      await copyText(
        result.value.join(", "),
        `Copied ${counted(result.value.length, "address", "addresses")}${advice}`,
      );
    else toast.error(result.reason.message);
  };
}

export function CopyAddresses(listing: Listing): ReactNode {
  return <MenuItem onSelect={useCopyAddresses(listing)}>Copy the addresses</MenuItem>;
}

/** Some mail programs cut a longer link short, and say nothing. */
const LONGEST_LINK = 1900;

/** `addresses` are missing for a group that is too large for a link. */
export function EmailButton({ addresses, ...listing }: Listing & { addresses?: string[] }): ReactNode {
  const copy = useCopyAddresses(listing, ". Paste them into Bcc");
  const href = addresses && mailTo(addresses);
  return href && href.length <= LONGEST_LINK ? (
    <a href={href} className={buttonStyle()}>
      <Mail /> Email
    </a>
  ) : (
    <Button onClick={copy}>
      <Mail /> Email
    </Button>
  );
}
