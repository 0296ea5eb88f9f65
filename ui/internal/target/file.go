package target

import (
	"bufio"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"trophic/sim/model"
)

// ReadFile reads as much of a regular file as it takes to tell whether it is too large.
func ReadFile(path string) ([]byte, error) { return readUpTo(path, model.LargestFile) }

func readUpTo(path string, largest int64) ([]byte, error) {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return nil, fmt.Errorf("cannot read %s: it is not a regular file", path)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, fileError("read", path, err)
	}
	data, err := io.ReadAll(io.LimitReader(file, largest+1))
	return data, fileError("read", path, errors.Join(err, file.Close()))
}

// WriteFile makes path appear whole or not at all. Unless told to overwrite, it
// fails with fs.ErrExist if the file is there. An error from write is returned as it is.
func WriteFile(path string, overwrite bool, write func(io.Writer) error) error {
	destination := path
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		destination = resolved
	}
	draft := filepath.Join(filepath.Dir(destination), ".trophic-"+rand.Text()[:8])
	file, err := os.OpenFile(draft, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return fileError("write", path, err)
	}
	defer os.Remove(draft) //nolint:errcheck // a rename has usually taken it away

	buffer := bufio.NewWriter(file)
	if err := write(buffer); err != nil {
		_ = file.Close() // the draft is thrown away
		return err
	}
	if err := errors.Join(buffer.Flush(), file.Sync(), file.Close()); err != nil {
		return fileError("write", path, err)
	}
	return fileError("write", path, publish(draft, destination, overwrite))
}

func publish(draft, path string, overwrite bool) error {
	// A link fails if the name is taken, with no gap between looking and acting.
	// Where the file system has no links, looking first must do.
	if !overwrite && os.Link(draft, path) == nil {
		return nil
	}
	if old, err := os.Lstat(path); err == nil {
		if !overwrite {
			return fs.ErrExist
		}
		if err := os.Chmod(draft, old.Mode().Perm()); err != nil {
			return err
		}
	}
	return os.Rename(draft, path)
}

// fileError names the person's file, not the draft or the system call.
func fileError(verb, path string, err error) error {
	if err == nil {
		return nil
	}
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		err = cause.Err
	} else if cause, ok := errors.AsType[*os.LinkError](err); ok {
		err = cause.Err
	}
	return fmt.Errorf("cannot %s %s: %w", verb, path, err)
}
