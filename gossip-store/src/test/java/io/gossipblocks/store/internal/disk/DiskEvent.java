package io.gossipblocks.store.internal.disk;

/** What a process did to the files of one directory, or said. */
sealed interface DiskEvent {
  /** The name of the directory itself. */
  String DIRECTORY = ".";

  /** Returns the name of the file. */
  String file();

  /** Opened a file, and created it if it was missing. */
  record Create(String file) implements DiskEvent {}

  record Write(String file, int offset, byte[] bytes) implements DiskEvent {}

  record Truncate(String file, int length) implements DiskEvent {}

  record Force(String file) implements DiskEvent {}

  record Rename(String file, String to) implements DiskEvent {}

  record Delete(String file) implements DiskEvent {}

  record Say(String line) implements DiskEvent {
    @Override
    public String file() {
      return "";
    }
  }
}
