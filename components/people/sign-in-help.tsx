"use client";

import { type ReactNode, useState } from "react";
import { useInvite } from "@/components/members/use-invite";
import { useConsole } from "@/components/shell/console-context";
import { Button } from "@/components/ui/button";
import { Copyable } from "@/components/ui/copy";
import { Notice } from "@/components/ui/notice";
import { type Unanswered, unanswered } from "@/components/ui/unanswered";
import type { Result } from "@/lib/model/result";

export function SignInHelp({
  personId,
  makeLink,
}: {
  personId: number;
  makeLink: (personId: number) => Promise<Result<string>>;
}): ReactNode {
  const { mailIsOn } = useConsole().viewer;
  const invite = useInvite();
  const [link, setLink] = useState<Result<string> | Unanswered>();
  return (
    <div className="grid gap-3">
      <div className="flex flex-wrap gap-2">
        {mailIsOn && <Button onClick={() => invite({ personIds: [personId] })}>Email an invitation</Button>}
        <Button onClick={() => makeLink(personId).catch(unanswered).then(setLink)}>Make a sign-in link</Button>
      </div>
      {link &&
        (link.ok ? <Copyable text={link.value} label="the link" /> : <Notice tone="bad">{link.reason.message}</Notice>)}
    </div>
  );
}
