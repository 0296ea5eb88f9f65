package target

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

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

// SameFile reports whether two paths lead to one file.
func SameFile(a, b string) bool {
	first, errA := os.Stat(a)
	second, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(first, second)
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
