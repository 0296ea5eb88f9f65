package target

import (
	"bufio"
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"syscall"
)

// WriteFile makes path appear whole or not at all, or writes into it if it is a stream. Unless told to overwrite, it
// fails with fs.ErrExist if anything has that name. An error from write is returned as it is.
func WriteFile(ctx context.Context, path string, overwrite bool, write func(io.Writer) error) error {
	if !overwrite {
		return writeWhole(ctx, path, path, false, write)
	}
	if IsStream(path) {
		return writeInto(ctx, path, write)
	}
	if _, err := os.Stat(path); errors.Is(err, syscall.ELOOP) {
		return fileError("write", path, err)
	}
	return writeWhole(ctx, path, followLinks(path), true, write)
}

// descriptor matches where /dev/stdout leads. The file behind it may be regular, but a shell has it open.
var descriptor = regexp.MustCompile(`^/(dev|proc/\d+)/fd/\d+$`)

// IsStream reports whether path leads to a pipe, a device or an open descriptor, which must not be replaced.
func IsStream(path string) bool {
	info, err := os.Stat(path)
	return err == nil && (!info.Mode().IsRegular() || descriptor.MatchString(followLinks(path)))
}

// followLinks is where path leads, even if nothing is there yet.
func followLinks(path string) string {
	const mostLinks = 40 // as Linux follows
	for range mostLinks {
		folder, name := filepath.Split(path)
		folder, err := filepath.EvalSymlinks(cmp.Or(folder, "."))
		if err != nil {
			break
		}
		path = filepath.Join(folder, name)
		next, err := os.Readlink(path)
		if err != nil || descriptor.MatchString(path) {
			break
		}
		path = next
		if !filepath.IsAbs(next) {
			path = folder + string(filepath.Separator) + next // Join would cancel a .. against a link
		}
	}
	return path
}

func writeInto(ctx context.Context, path string, write func(io.Writer) error) error {
	file, err := openStream(ctx, path)
	if err != nil {
		return fileError("write", path, err)
	}
	defer context.AfterFunc(ctx, func() { _ = file.Close() })() // this ends a write that nobody reads
	buffer := bufio.NewWriter(file)
	err = write(buffer)
	unwritten := fileError("write", path, cmp.Or(buffer.Flush(), file.Close()))
	return cmp.Or(ctx.Err(), unwritten, err)
}

// openStream gives up when the context ends, since a named pipe opens only once it has a reader.
func openStream(ctx context.Context, path string) (*os.File, error) {
	type result struct {
		file *os.File
		err  error
	}
	opened := make(chan result, 1) // a file that nobody takes is closed by its finalizer
	go func() {
		file, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
		opened <- result{file, err}
	}()
	select {
	case r := <-opened:
		return r.file, r.err
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

// writeWhole writes a hidden draft beside the destination, and renames it. Errors name path.
func writeWhole(ctx context.Context, path, destination string, overwrite bool, write func(io.Writer) error) error {
	draft := filepath.Join(filepath.Dir(destination), ".trophic-"+rand.Text()[:8])
	file, err := os.OpenFile(draft, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return fileError("write", path, err)
	}
	discard := func() { _ = os.Remove(draft) } // a rename has usually taken it away
	defer discard()
	defer context.AfterFunc(ctx, discard)() // at once, in case a second signal does not wait for write

	buffer := bufio.NewWriter(file)
	if err := cmp.Or(write(buffer), ctx.Err()); err != nil {
		_ = file.Close() // the draft is thrown away
		return err
	}
	if err := errors.Join(buffer.Flush(), file.Sync(), file.Close()); err != nil {
		return fileError("write", path, err)
	}
	if err := publish(draft, destination, overwrite); err != nil {
		return cmp.Or(ctx.Err(), fileError("write", path, err))
	}
	return nil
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
