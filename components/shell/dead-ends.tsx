"use client";

import { CloudOff, SearchX } from "lucide-react";
import { type ReactNode, useEffect } from "react";
import { Button } from "@/components/ui/button";
import { Link } from "@/components/ui/link";
import { Empty, PageHeader } from "@/components/ui/page";
import { buttonStyle } from "@/components/ui/styles";
import { recoverFrom } from "@/components/upgrade/recovery";

export function NotFound(): ReactNode {
  return (
    <>
      <PageHeader title="Not found" />
      <Empty
        icon={SearchX}
        title="There is nothing here for you"
        actions={
          <Link href="/" className={buttonStyle()}>
            Go to Home
          </Link>
        }
      >
        It may have been deleted, the address may be mistyped, or it may not be yours to see.
      </Empty>
    </>
  );
}

export function Failed({ error }: { error: Error }): ReactNode {
  useEffect(() => void recoverFrom(error), [error]);
  return (
    <>
      <PageHeader title="Something went wrong" />
      <Empty
        icon={CloudOff}
        title="This page could not be loaded"
        actions={<Button onClick={() => window.location.reload()}>Try again</Button>}
      >
        If it keeps happening, tell whoever runs Muster. Its log has the details.
      </Empty>
    </>
  );
}
