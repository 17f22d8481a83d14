import { ChevronRight } from "lucide-react";
import type { ReactNode } from "react";
import type { Tone } from "@/components/ui/badge";
import { Badge } from "@/components/ui/badge";
import type { Operation } from "@/lib/doors/api/openapi";
import { BASE } from "@/lib/doors/api/route";
import { entriesOf, Fields, typeOf } from "./fields";

const TONES: Record<string, Tone> = { get: "plain", delete: "bad" };

export function OperationEntry({
  method,
  path,
  operation,
}: {
  method: string;
  path: string;
  operation: Operation;
}): ReactNode {
  const { operationId, summary, description, parameters, requestBody, responses } = operation;
  const body = requestBody?.content["application/json"]?.schema;
  const answer = responses[200]?.content?.["application/json"]?.schema;
  // A write's answer is an `Answer`, with this one field more.
  const item = answer?.properties?.applied && entriesOf(answer).find(({ name }) => name === "item");
  return (
    <details id={operationId} className="group">
      <summary className="flex list-none flex-wrap items-center gap-x-2 py-2 wrap-anywhere">
        <ChevronRight className="size-4 text-muted group-open:rotate-90" />
        <span className="w-16">
          <Badge tone={TONES[method] ?? "accent"}>{method.toUpperCase()}</Badge>
        </span>
        <code className="text-[13px] font-medium">{path.replace(BASE, "")}</code>
        <span className="text-muted max-sm:w-full max-sm:pl-6">{summary}</span>
      </summary>
      <div className="grid grid-cols-1 gap-3 pb-4 sm:pl-6">
        {description && <p>{description}</p>}
        <Fields title="Parameters" entries={parameters} />
        {body ? (
          <Fields title="Body, in JSON" entries={entriesOf(body)} />
        ) : (
          requestBody && <p>The body is the file, whatever its Content-Type.</p>
        )}
        {answer && (
          <p className="wrap-anywhere">
            <span className="text-xs font-medium text-muted">Gives </span>
            <code className="text-xs">
              {item ? [typeOf({ $ref: "Answer" }), " with item: ", typeOf(item.schema)] : typeOf(answer)}
            </code>
          </p>
        )}
      </div>
    </details>
  );
}
