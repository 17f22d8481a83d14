"use client";

import { Sprout } from "lucide-react";
import { useRouter } from "next/navigation";
import type { ReactNode } from "react";
import { Form, FormFaults, Submit } from "@/components/ui/form";
import { Link } from "@/components/ui/link";
import { Empty } from "@/components/ui/page";
import { buttonStyle } from "@/components/ui/styles";
import { faultsOf, type Result } from "@/lib/model/result";

export function EmptySite({ loadSample }: { loadSample: () => Promise<Result<void>> }): ReactNode {
  const router = useRouter();
  return (
    <Form
      onSubmit={async () => {
        const result = await loadSample();
        router.refresh();
        return faultsOf(result);
      }}
    >
      <Empty
        icon={Sprout}
        title="There are no groups yet"
        actions={
          <>
            <Link href="/import" className={buttonStyle({ variant: "primary" })}>
              Import a file
            </Link>
            <Link href="/groups?new=group" className={buttonStyle()}>
              Create a group
            </Link>
            <Submit variant="plain">Load sample data</Submit>
          </>
        }
      >
        Bring in the roster that you have, start by hand, or look around a fictional institute first. The sample can be
        removed again in one step. A roster that is kept elsewhere can be followed as a{" "}
        <Link href="/sources" className="link">
          source
        </Link>
        .
      </Empty>
      <FormFaults />
    </Form>
  );
}
