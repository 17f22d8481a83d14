"use client";

import type { ReactNode } from "react";
import { toast } from "sonner";
import { ExportMenu } from "@/components/groups/export-menu";
import { useConsole } from "@/components/shell/console-context";
import { copyText } from "@/components/ui/copy";
import { MenuItem } from "@/components/ui/menu";
import { counted } from "@/lib/base/words";
import type { MemberQuery } from "@/lib/read/members/list";

export function MemberExport({
  groupId,
  path,
  query,
}: {
  groupId: number;
  path: string;
  query: MemberQuery;
}): ReactNode {
  const { actions } = useConsole();
  async function copyAddresses(): Promise<void> {
    const result = await actions.addresses({ groupId, query });
    if (result.ok)
      await copyText(result.value.join(", "), `Copied ${counted(result.value.length, "address", "addresses")}`);
    else toast.error(result.reason.message);
  }
  return (
    <ExportMenu scope={{ group: path, at: query.at }}>
      <MenuItem onSelect={copyAddresses}>Copy the addresses in this list</MenuItem>
    </ExportMenu>
  );
}
