//! The best layout as bytes. All numbers are little-endian.
//!
//! | Bytes | Content |
//! |---|---|
//! | 4 | `NEST` |
//! | 4 | Format version, 1 |
//! | 4 | Length of the whole checkpoint |
//! | 4 | CRC-32 of the 12 bytes above |
//! | 8 | Fingerprint of the job |
//! | 4, 4 | Number of sheets, number of copies |
//! | 4 a sheet | Stock id |
//! | 28 a copy | x, y, rotation as `f64`; sheet as `u16`; state (0 unplaced, 1 placed, 2 frozen, 3 cancelled); mirror |
//! | 4 | CRC-32 of all that goes before |

use super::shape::check_number;
use super::{Job, JobSize, Pose, Role};
use crate::error::{ErrorKind, Result};
use crate::geometry::Point;

const MAGIC: [u8; 4] = *b"NEST";
const VERSION: u32 = 1;
const PREFIX_BYTES: usize = 16;
const HEADER_BYTES: usize = PREFIX_BYTES + 16;
const COPY_BYTES: usize = 28;

fn length_for(sheets: usize, copies: usize) -> usize {
    HEADER_BYTES + 4 * sheets + COPY_BYTES * copies + 4
}

/// CRC-32 as in zlib, half a byte at a time to keep the table small.
fn crc(bytes: &[u8]) -> u32 {
    const TABLE: [u32; 16] = {
        let (mut table, mut index) = ([0; 16], 0);
        while index < 64 {
            let entry = if index % 4 == 0 { index as u32 / 4 } else { table[index / 4] };
            table[index / 4] = (entry >> 1) ^ if entry & 1 == 1 { 0xedb8_8320 } else { 0 };
            index += 1;
        }
        table
    };
    let advance = |crc: u32| (crc >> 4) ^ TABLE[crc as usize & 15];
    !bytes.iter().fold(!0, |crc, &byte| advance(advance(crc ^ u32::from(byte))))
}

struct Writer<'a> {
    buffer: &'a mut [u8],
    length: usize,
}

impl Writer<'_> {
    fn put(&mut self, bytes: &[u8]) {
        self.buffer[self.length..][..bytes.len()].copy_from_slice(bytes);
        self.length += bytes.len();
    }

    fn put_u32(&mut self, value: u32) {
        self.put(&value.to_le_bytes());
    }

    fn put_crc(&mut self) {
        self.put_u32(crc(&self.buffer[..self.length]));
    }
}

fn array_at<const N: usize>(bytes: &[u8], at: usize) -> [u8; N] {
    core::array::from_fn(|index| bytes[at + index])
}

fn u32_at(bytes: &[u8], at: usize) -> u32 {
    u32::from_le_bytes(array_at(bytes, at))
}

fn ends_in_its_crc(bytes: &[u8]) -> bool {
    crc(&bytes[..bytes.len() - 4]) == u32_at(bytes, bytes.len() - 4)
}

fn check_intact(holds: bool) -> Result<()> {
    ErrorKind::CheckpointCorrupt.unless(holds, "the checkpoint is corrupt")
}

/// The checkpoint at the start of `bytes`, if it is whole and of this version.
fn unwrap_envelope(bytes: &[u8]) -> Result<&[u8]> {
    let truncated = ErrorKind::CheckpointTruncated.because("the checkpoint is truncated");
    let prefix = bytes.get(..PREFIX_BYTES).ok_or(truncated)?;
    check_intact(prefix[..4] == MAGIC && ends_in_its_crc(prefix))?;
    ErrorKind::CheckpointVersion.unless(u32_at(prefix, 4) == VERSION, "the checkpoint is of a later format")?;
    let bytes = bytes.get(..u32_at(prefix, 8) as usize).ok_or(truncated)?;
    check_intact(bytes.len() >= length_for(0, 0) && ends_in_its_crc(bytes))?;
    Ok(bytes)
}

fn read_copy(bytes: &[u8]) -> (Role, Pose) {
    let [x, y, angle] = [0, 8, 16].map(|at| f64::from_le_bytes(array_at(bytes, at)));
    let sheet = u16::from_le_bytes(array_at(bytes, 24));
    let pose = Pose { translation: Point::new(x, y), angle, sheet, mirror: bytes[27] != 0, is_placed: true };
    match bytes[26] {
        1 => (Role::Free, pose),
        2 => (Role::Frozen, pose),
        3 => (Role::Cancelled, Pose::default()),
        _ => (Role::Free, Pose::default()),
    }
}

impl Job {
    /// Enough for any checkpoint of the job as it is now.
    pub fn checkpoint_size(&self) -> usize {
        length_for(if self.strip().is_some() { 1 } else { self.copy_count() }, self.copy_count())
    }

    pub fn save_checkpoint(&self, buffer: &mut [u8]) -> Result<usize> {
        let best = self.best();
        ErrorKind::NotPlaced.unless(!best.needs_audit(), "the layout is being checked after a change; step first")?;
        let length = length_for(best.sheet_count(), self.copy_count());
        ErrorKind::BufferTooSmall
            .unless(length <= buffer.len(), "the buffer is too small for the checkpoint")
            .map_err(|error| error.needing(length))?;
        let mut writer = Writer { buffer, length: 0 };
        writer.put(&MAGIC);
        writer.put_u32(VERSION);
        writer.put_u32(length as u32);
        writer.put_crc();
        writer.put(&self.fingerprint.get().to_le_bytes());
        writer.put_u32(best.sheet_count() as u32);
        writer.put_u32(self.copy_count() as u32);
        for sheet in 0..best.sheet_count() {
            writer.put_u32(self.get(best.stock(sheet)).id);
        }
        for copy in 0..self.copy_count() {
            let pose = best.pose(copy);
            for value in [pose.translation.x, pose.translation.y, pose.angle] {
                writer.put(&value.to_le_bytes());
            }
            writer.put(&pose.sheet.to_le_bytes());
            let state = match self.role(copy) {
                Role::Free => u8::from(pose.is_placed),
                Role::Fixed | Role::Frozen => 2,
                Role::Cancelled => 3,
            };
            writer.put(&[state, u8::from(pose.mirror)]);
        }
        writer.put_crc();
        Ok(length)
    }

    pub fn load_checkpoint(&self, bytes: &[u8]) -> Result<()> {
        let bytes = unwrap_envelope(bytes)?;
        let (sheets, copies) = (u32_at(bytes, 24) as usize, u32_at(bytes, 28) as usize);
        let is_ours = u64::from_le_bytes(array_at(bytes, 16)) == self.fingerprint.get() && copies == self.copy_count();
        ErrorKind::CheckpointOtherJob.unless(is_ours, "the checkpoint belongs to another job")?;
        check_intact(sheets <= copies && bytes.len() == length_for(sheets, copies))?;
        let stock = |sheet: usize| self.find_stock(u32_at(bytes, HEADER_BYTES + 4 * sheet));
        let saved = |copy: usize| read_copy(&bytes[HEADER_BYTES + 4 * sheets + COPY_BYTES * copy..]);
        check_intact((0..sheets).all(|sheet| stock(sheet).is_ok()))?;

        // A checkpoint that agrees on every frozen and cancelled copy is valid as it stands.
        let (mut agrees, mut newly_frozen) = (sheets >= self.pinned_sheets(), 0);
        let mut lacks_own_frozen = false;
        for copy in 0..copies {
            let (role, pose) = saved(copy);
            let numbers = [pose.translation.x * 0.25, pose.translation.y * 0.25, pose.angle];
            check_intact(numbers.into_iter().all(|number| check_number(number).is_ok()))?;
            check_intact(!pose.is_placed || (pose.sheet as usize) < sheets)?;
            if role != Role::Free {
                super::check_edits_are_built_in()?;
            }
            if role == Role::Frozen && self.role(copy) == Role::Free {
                self.check_pin(pose.sheet.into(), stock(pose.sheet as usize)?)?;
                newly_frozen += 1;
            }
            let own_role = if self.role(copy) == Role::Fixed { Role::Frozen } else { self.role(copy) };
            let is_same = role == own_role && (role == Role::Free || pose == self.best().pose(copy));
            agrees &= is_same;
            lacks_own_frozen |= !is_same && self.role(copy) == Role::Frozen;
        }
        if cfg!(feature = "edits") && !agrees {
            self.grow_to(JobSize { fixed: self.size().fixed + newly_frozen, ..self.size() })?;
            self.distrust_layouts();
        }
        let draft = self.open_offer(!agrees);
        draft.set_sheet_count(sheets);
        for sheet in 0..sheets {
            draft.stock_slot(sheet).set(stock(sheet).ok());
        }
        for copy in 0..copies {
            match (self.role(copy), saved(copy)) {
                (Role::Free, (Role::Free, pose)) => draft.set_pose(copy, pose),
                (Role::Free, (role, pose)) if cfg!(feature = "edits") => {
                    // Copies frozen in two different layouts may overlap, so the new ones are checked.
                    self.assign(copy, if role == Role::Frozen && lacks_own_frozen { Role::Fixed } else { role }, pose);
                    if pose.is_placed {
                        self.pin(pose.sheet as usize, draft.stock(pose.sheet as usize));
                    }
                }
                _ => draft.set_pose(copy, self.best().pose(copy)),
            }
        }
        Ok(())
    }
}
