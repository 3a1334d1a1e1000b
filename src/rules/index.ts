import exhaustiveSwitch from "./exhaustive-switch.js";
import noEnum from "./no-enum.js";

export const rules = {
  "exhaustive-switch": exhaustiveSwitch,
  "no-enum": noEnum,
};
