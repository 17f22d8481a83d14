"use client";

import type { ReactNode } from "react";
import { type Run, useChanges } from "@/components/changes/changes-context";
import { Button } from "@/components/ui/button";
import { Notice } from "@/components/ui/notice";

export function SampleNotice({ remove }: { remove: Run }): ReactNode {
  const changes = useChanges();
  const review = {
    title: "Remove the sample data",
    confirm: "Remove",
    danger: true,
    note: "People and groups of your own stay, but leave the sample’s groups. A lab of yours whose PI is a sample person will need a new one.",
    done: "Removed the sample data",
    run: remove,
  };
  return (
    <Notice className="mb-5">
      <div className="flex flex-wrap items-start justify-between gap-x-4 gap-y-2">
        <p>This site holds sample data: a fictional institute to try things on.</p>
        <Button small className="sm:-my-1" onClick={() => changes.review(review)}>
          Remove the sample data…
        </Button>
      </div>
    </Notice>
  );
}
