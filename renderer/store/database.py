"""Open a site's database, bringing its schema up to date."""

import os
import sqlite3
import time
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, suppress
from pathlib import Path
from typing import Any

import sqlalchemy as sql

from renderer.base.language import _
from renderer.base.problems import ShelfprintError
from renderer.site import Site
from renderer.site.schema.service import DatabaseSettings

metadata = sql.MetaData()

MIGRATIONS = Path(__file__).with_name("migrations")
_PATIENCE = 8  # seconds to wait for a lock or a connection
_MIGRATION_LOCK = 0x5E1F
_REMEMBER_REFUSAL = 60  # seconds
_POSTGRESQL_DISK_FULL = "53100"
_LOG_KEPT = 8 * 2**20  # bytes; a log that a long reader made larger is cut back to this
_OLDEST_SQLITE = (3, 35)  # the first with RETURNING

# These change no value. They spare sqlite3 a search for an adapter, which doubles an insert's time.
sqlite3.register_adapter(bytes, bytes)
sqlite3.register_adapter(type(None), lambda nothing: None)


class StoreUnavailableError(ShelfprintError):
    """The database is full, locked, damaged or out of reach. The transaction was undone."""

    code = "database-unavailable"
    fault = "system"


class Database:
    """A site's SQLite or PostgreSQL database. It is safe to share between threads."""

    def __init__(self, engine: sql.Engine) -> None:
        self.engine = engine
        self.is_sqlite = engine.dialect.name == "sqlite"
        url = engine.url.set(query={})
        self.name = url.database if self.is_sqlite else url.render_as_string(hide_password=True)
        self._refused_until = 0.0

    def __reduce__(self) -> tuple[Any, ...]:
        """Cross to another process as an address. That process opens its own connections."""
        return _reopened, (self.engine.url,)

    def reading(self) -> AbstractContextManager[sql.Connection]:
        """A transaction that waits for no writer."""
        return self._transaction("BEGIN")

    @contextmanager
    def writing(self) -> Iterator[sql.Connection]:
        """A transaction that is on disk when it ends. Keep it short: SQLite has one writer."""
        try:
            with self._transaction("BEGIN IMMEDIATE") as connection:
                driver = connection.connection.driver_connection
                before = getattr(driver, "total_changes", 0)
                yield connection
                has_written = getattr(driver, "total_changes", 0) > before
        except StoreUnavailableError as error:
            if _is_out_of_room(error):
                self._refused_until = time.monotonic() + _REMEMBER_REFUSAL
                self.empty_log()
            raise
        if has_written:
            self._refused_until = 0

    @property
    def refuses_writes(self) -> bool:
        """Whether a write has just failed for lack of room, and none has succeeded since."""
        return time.monotonic() < self._refused_until

    def empty_log(self) -> None:
        """Give the space of SQLite's write-ahead log back to the disk, if that can be done now."""
        if self.is_sqlite:
            alone = "PRAGMA wal_checkpoint(TRUNCATE)"
            with suppress(StoreUnavailableError), self._transaction(alone):
                pass

    def vacuum(self) -> None:
        """Rewrite an SQLite file without its unused pages."""
        with self._transaction("VACUUM"):
            pass
        self.empty_log()

    def rows(self, query: sql.Executable) -> Sequence[sql.Row[*tuple[Any, ...]]]:
        """Run one query in a transaction of its own, as `first` and `scalar` also do."""
        with self.reading() as connection:
            return connection.execute(query).all()

    def first(self, query: sql.Executable) -> sql.Row[*tuple[Any, ...]] | None:
        return next(iter(self.rows(query)), None)

    def scalar(self, query: sql.Executable) -> Any:
        return row[0] if (row := self.first(query)) else None

    def write(self, *statements: sql.Executable) -> int:
        """Run statements in one transaction, and say how many rows they touched."""
        with self.writing() as connection:
            return sum(connection.execute(each).rowcount for each in statements)

    def close(self) -> None:
        self.engine.dispose()

    @contextmanager
    def _transaction(self, sqlite_begin: str) -> Iterator[sql.Connection]:
        try:
            with self.engine.begin() as connection:
                if self.is_sqlite:
                    connection.exec_driver_sql(sqlite_begin)
                yield connection
        except (sql.exc.IntegrityError, sql.exc.ProgrammingError, sql.exc.DataError):
            raise
        except (sql.exc.DBAPIError, sql.exc.TimeoutError) as error:
            said = str(getattr(error, "orig", error)).strip().partition("\n")[0]
            cause = _("the database cannot be used: {said}").format(said=said)
            driver_code = getattr(getattr(error, "orig", None), "sqlite_errorname", "")
            is_locked = driver_code.startswith(("SQLITE_BUSY", "SQLITE_LOCKED"))
            code = "database-locked" if is_locked else ""
            raise StoreUnavailableError(cause, file=self.name, code=code) from error


def _is_out_of_room(error: StoreUnavailableError) -> bool:
    """A quota or a limit on a file's size reaches SQLite as an error of input and output."""
    said = getattr(error.__cause__, "orig", None)
    name, state = getattr(said, "sqlite_errorname", ""), getattr(said, "sqlstate", "")
    return name.startswith(("SQLITE_FULL", "SQLITE_IOERR")) or state == _POSTGRESQL_DISK_FULL


def open_database(site: Site) -> Database:
    return _brought_up_to_date(Database(_engine(database_url(site))))


def open_database_file(path: Path) -> Database:
    """Open an SQLite file that is not yet any site's."""
    return _brought_up_to_date(Database(_engine(sql.URL.create("sqlite", database=str(path)))))


def _reopened(url: sql.URL) -> Database:
    return Database(_engine(url))


def _brought_up_to_date(database: Database) -> Database:
    try:
        with database.reading() as connection:
            is_current = _version(connection, database) == schema_versions()[-1]
        if not is_current:
            _migrate(database)
    except BaseException:
        database.close()
        raise
    return database


def database_url(site: Site) -> sql.URL:
    settings = site.read(DatabaseSettings)
    folder = (site.folder or Path.cwd()) / "data"
    text = os.environ.get("SHELFPRINT_DATABASE_URL") or settings.url
    if not text:
        return sql.URL.create("sqlite", database=str(folder / "shelfprint.db"))
    advice = _("Write postgresql://USER@HOST/NAME or sqlite:///FILE.")
    try:
        url = sql.make_url(text)
    except (sql.exc.ArgumentError, ValueError):
        raise settings.mistake("url", _("is not a database URL"), advice) from None
    if url.get_backend_name() in ("postgres", "postgresql"):
        return url.set(drivername="postgresql+psycopg")
    if url.get_backend_name() != "sqlite" or url.database in (None, "", ":memory:"):
        raise settings.mistake("url", _("names neither PostgreSQL nor an SQLite file"), advice)
    return sql.URL.create("sqlite", database=str(folder.parent / (url.database or "")))


def _engine(url: sql.URL) -> sql.Engine:
    pool = {"pool_size": 8, "max_overflow": 24, "pool_timeout": _PATIENCE, "hide_parameters": True}
    if url.drivername != "sqlite":
        waits = {"connect_timeout": _PATIENCE, "options": f"-c lock_timeout={_PATIENCE}s"}
        try:
            return sql.create_engine(url, connect_args=waits, pool_pre_ping=True, **pool)
        except ImportError as error:
            advice = "Install Shelfprint with its extra: pip install '.[scale]'."
            raise ShelfprintError("PostgreSQL needs psycopg", advice) from error
    if sqlite3.sqlite_version_info < _OLDEST_SQLITE:
        cause = f"this Python has SQLite {sqlite3.sqlite_version}, and 3.35 or later is needed"
        advice = "Install a newer Python or SQLite, or name a PostgreSQL database in database.url."
        raise ShelfprintError(cause, advice)
    folder = Path(url.database or "").parent
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise StoreUnavailableError(f"cannot be made: {error.strerror}", file=folder) from error
    # With no isolation level the driver begins nothing itself, and leaves that to Database.
    arguments = {"timeout": _PATIENCE, "isolation_level": None}
    engine = sql.create_engine(url, connect_args=arguments, **pool)
    sql.event.listen(engine, "connect", _make_durable)
    return engine


def _make_durable(connection: Any, record: object) -> None:
    connection.execute("PRAGMA synchronous = FULL")
    connection.execute("PRAGMA foreign_keys = ON")
    connection.execute(f"PRAGMA journal_size_limit = {_LOG_KEPT}")


def schema_versions() -> list[str]:
    """List the migrations by their files' names, as importing Alembic would slow every start."""
    return sorted(path.name[:4] for path in (MIGRATIONS / "versions").glob("[0-9]*.py"))


def _version(connection: sql.Connection, database: Database) -> str | None:
    if not sql.inspect(connection).has_table("alembic_version"):
        return None
    version: str | None = connection.scalar(sql.text("SELECT version_num FROM alembic_version"))
    if version and version not in schema_versions():
        cause = f"the database is from a newer version of Shelfprint (schema {version})"
        raise ShelfprintError(cause, "It was not touched. Upgrade Shelfprint.", database.name)
    return version


def _migrate(database: Database) -> None:
    from alembic import command, config

    if database.is_sqlite:
        _use_write_ahead_log(database)
    with database.writing() as connection:
        if not database.is_sqlite:
            connection.execute(sql.select(sql.func.pg_advisory_xact_lock(_MIGRATION_LOCK)))
        _version(connection, database)  # another process may have got here first
        settings = config.Config(attributes={"connection": connection})
        settings.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
        command.upgrade(settings, "head")


def _use_write_ahead_log(database: Database) -> None:
    """Let readers run beside a writer. SQLite will not itself wait to make this change."""
    for tries_left in reversed(range(_PATIENCE * 10)):
        try:
            with database._transaction("PRAGMA journal_mode = WAL"):
                return
        except StoreUnavailableError as error:
            if not tries_left or error.code != "database-locked":
                raise
            time.sleep(0.1)
