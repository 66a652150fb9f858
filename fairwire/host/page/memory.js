// What a person has entered. It is kept in her browser, and nowhere else.

export function recall(key, otherwise) {
  try {
    return JSON.parse(localStorage.getItem(`fairwire/${key}`)) ?? otherwise;
  } catch {
    return otherwise;
  }
}

/** Whether it could be kept, which some private windows do not allow. */
export function keep(key, value) {
  try {
    if (value === undefined) localStorage.removeItem(`fairwire/${key}`);
    else localStorage.setItem(`fairwire/${key}`, JSON.stringify(value));
    return true;
  } catch {
    return false;
  }
}
