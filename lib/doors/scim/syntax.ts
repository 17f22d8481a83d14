import { type Filter, filterIn, type Path, pathIn } from "@/lib/model/filter-syntax";
import { invalid } from "./errors";

export const parseFilter = (text: string): Filter => filterIn(text, (message) => invalid("invalidFilter", message));

export const parsePath = (text: string): Path => pathIn(text, (message) => invalid("invalidPath", message));
